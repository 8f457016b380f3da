import { multiselect, select, text } from '@clack/prompts';
import { awaitOtherRuns } from '../../change/apply/guard-state.js';
import { statIfPresent } from '../../files/probe.js';
import { expandHome } from '../../files/user-folders.js';
import { listOffers } from '../../install/inspect/list-offers.js';
import type { PlannedInstall } from '../../install/report/planned-install.js';
import type { Request } from '../../install/start/request.js';
import { isSkillsAlone } from '../../project/records.js';
import { SHORT_CODES } from '../../sources/short-codes.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Conversation } from '../conversation.js';
import { stripControls } from '../output.js';
import { answerTo } from './ask.js';
import { interviewForAddress } from './ask-goal.js';
import { askQuestions, previewWith } from './ask-questions.js';
import { askTools } from './ask-tools.js';

export function askFolder(): Promise<string> {
  const here = process.cwd();
  const validate = (typed: string | undefined) =>
    typed && statIfPresent(expandHome(typed))?.isFile() ? 'That is a file.' : undefined;
  return answerTo(text({ message: 'Which folder is the project?', placeholder: here, defaultValue: here, validate }));
}

async function askModules(request: Request, { lock, before }: PlannedInstall, pool: SourcePool): Promise<Request> {
  const chosen = lock.modules.flatMap(({ code, name, extensions = [] }) => [
    { value: code, label: name },
    ...extensions.map((part) => ({ value: part.name, label: part.name })),
  ]);
  const offers = await listOffers(request, pool);
  const offered = offers.map(({ name, definition }) => ({
    value: name,
    label: definition.name,
    hint: definition.description,
  }));
  const remote = [...SHORT_CODES].map(([value, { title }]) => ({ value, label: title, hint: 'from GitHub' }));
  const always = ['core', ...offers.flatMap(({ name, definition }) => (definition.global ? name : []))];
  const all: { value: string; label: string; hint?: string }[] = [...offered, ...chosen, ...remote];
  const initialValues = chosen.map(({ value }) => value).filter((value) => !always.includes(value));
  const isTicked = (value: string) => Number(initialValues.includes(value));
  const options = all
    .filter(
      ({ value }, index) => !always.includes(value) && all.findIndex((option) => option.value === value) === index,
    )
    .sort((a, b) => isTicked(b.value) - isTicked(a.value))
    .map(({ value, label, hint }) => ({
      value,
      label: stripControls(label === value ? value : `${label} (${value})`),
      hint: hint && stripControls(hint),
    }));
  const picked = await answerTo(
    multiselect({
      message: isSkillsAlone(lock) ? 'Which modules?' : 'Which modules, beside core?',
      options,
      initialValues,
      required: false,
    }),
  );
  const installed =
    before.lock?.modules.flatMap(({ code, extensions = [] }) => [code, ...extensions.map(({ name }) => name)]) ?? [];
  return {
    ...request,
    // Skills alone stay so, unless a module that was picked needs core.
    modules: isSkillsAlone(lock) ? picked : ['core', ...picked],
    remove: installed.filter((name) => initialValues.includes(name) && !picked.includes(name)),
  };
}

async function askAction({ takeover }: PlannedInstall): Promise<'update' | 'modify' | 'address'> {
  const message = takeover
    ? `bmad-method ${takeover.version} is installed here. What now?`
    : 'bmad is installed here. What now?';
  const options = [
    { value: 'update' as const, label: 'Quick Update', hint: 'keeps every answer' },
    { value: 'modify' as const, label: 'Modify', hint: 'change modules, tools or answers' },
    { value: 'address' as const, label: 'Add skills or a plugin from an address' },
  ];
  return answerTo(select({ message, options }));
}

/** Asks for what the flags left open. It only builds a request, so leaving at any point writes nothing. */
export async function interview(
  given: Request,
  pool: SourcePool,
  conversation: Conversation,
  isModify: boolean,
): Promise<Request> {
  await awaitOtherRuns(pool.place, conversation);
  const preview = previewWith(pool, conversation);
  const first = await preview(given);
  const namesSomething = [given.modules, given.tools, given.sources, given.answers, given.exclude].some(
    (list) => list?.length,
  );
  if (first.before.lock && !isModify) {
    if (namesSomething) return askQuestions(given, ({ isNew }) => isNew, preview);
    const action = await askAction(first);
    if (action === 'address') return interviewForAddress(given, pool, conversation);
    // A teammate's first run has no personal answers yet.
    if (action === 'update')
      return askQuestions({ ...given, refresh: true }, ({ isNew, variable }) => isNew && variable.personal, preview);
  }
  let request = given.modules || given.useGlobal ? given : await askModules(given, first, pool);
  if (!given.tools && !given.useGlobal) request = await askTools(request, first);
  return askQuestions(request, () => true, preview);
}
