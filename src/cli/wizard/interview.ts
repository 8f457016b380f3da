import path from 'node:path';
import { log, multiselect, select, text } from '@clack/prompts';
import { isUnanswered, type Question } from '../../answers/fill-answers.js';
import { awaitOtherRuns } from '../../change/apply/guard-state.js';
import { statIfPresent } from '../../files/probe.js';
import { expandHome } from '../../files/user-folders.js';
import { valueText } from '../../files/values.js';
import { listOffers } from '../../install/inspect/list-offers.js';
import { planInstall } from '../../install/plan-install.js';
import type { PlannedInstall } from '../../install/report/planned-install.js';
import type { Request } from '../../install/start/request.js';
import { unrenderAnswer } from '../../modules/answer-variable.js';
import { unmoved } from '../../project/moved-folders.js';
import { isSkillsAlone } from '../../project/records.js';
import { SHORT_CODES } from '../../sources/short-codes.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { skillFolderOf } from '../../targets/skill-folders.js';
import { TOOLS } from '../../targets/tools.js';
import type { Conversation } from '../conversation.js';
import { stripControls } from '../output.js';
import { answerTo, askVariable } from './ask.js';
import { acceptsDefaults } from './offer-defaults.js';
import { pickMany } from './pick-many.js';

type Preview = (request: Request) => Promise<PlannedInstall>;

/** These come right after the ticked ones, before the alphabet of all the others. */
const COMMON_TOOLS = ['claude-code', 'codex', 'cursor', 'github-copilot', 'gemini', 'opencode', 'windsurf', 'cline'];

export function previewWith(pool: SourcePool, conversation: Conversation): Preview {
  return async (request) => {
    const planned = await planInstall(request, pool);
    conversation.flush();
    return planned;
  };
}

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

/** Many tools read AGENTS.md, so it is too weak a sign for a run that nobody watches. Here it can be unticked. */
function likelyTools({ lock, before, place }: PlannedInstall): string[] {
  if (before.lock || !statIfPresent(path.join(place.root, 'AGENTS.md'))) return lock.tools;
  return [...lock.tools.filter((id) => id !== 'universal' && id !== 'codex'), 'codex'];
}

export async function askTools(request: Request, planned: PlannedInstall): Promise<Request> {
  const { lock, before, place } = planned;
  const initialValues = likelyTools(planned);
  const isTicked = (id: string) => Number(initialValues.includes(id));
  const rank = (id: string) => [...COMMON_TOOLS, id].indexOf(id);
  const options = TOOLS.filter((tool) => skillFolderOf(tool, place))
    .sort((a, b) => isTicked(b.id) - isTicked(a.id) || rank(a.id) - rank(b.id))
    .map((tool) => ({ value: tool.id, label: tool.name, hint: unmoved(skillFolderOf(tool, place) ?? '') }));
  const tools = await pickMany({
    message: 'Which AI tools?',
    options,
    initialValues,
    maxItems: 10,
    required: lock.tools.length > 0,
  });
  return { ...request, tools, removeTools: before.lock?.tools.filter((id) => !tools.includes(id)) };
}

/** Plans again after each answer, because a later default may be built on it. */
export async function askQuestions(
  start: Request,
  isDue: (question: Question) => boolean,
  preview: Preview,
): Promise<Request> {
  const request = { ...start, answers: [...(start.answers ?? [])] };
  const settled = new Set(request.answers.map(({ module, key }) => `${module}.${key}`));
  let planned = await preview(request);
  const isOpen = (q: Question) => q.variable.prompt && isDue(q) && !settled.has(`${q.module}.${q.variable.key}`);
  const takesDefaults = await acceptsDefaults(planned.questions.filter(isOpen));
  for (let section: string | undefined; ; ) {
    const question = planned.questions.find((q) => isOpen(q) && (!takesDefaults || isUnanswered(q)));
    if (!question) return request;
    const { module, variable, value, lookup } = question;
    const { name, header, subheader } =
      planned.modules.find(({ definition }) => definition.code === module)?.definition ?? {};
    if (section !== module) log.step(stripControls([header ?? name, subheader].filter(Boolean).join('\n')));
    section = module;
    settled.add(`${module}.${variable.key}`);
    const offered = unrenderAnswer(variable, value, lookup);
    const answer = await askVariable(variable, offered);
    if (valueText(answer) === valueText(offered)) continue;
    request.answers.push({ module, key: variable.key, value: answer });
    planned = await preview(request);
  }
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
    if (action === 'address') return (await import('./ask-goal.js')).interviewForAddress(given, pool, conversation);
    // A teammate's first run has no personal answers yet.
    if (action === 'update')
      return askQuestions({ ...given, refresh: true }, ({ isNew, variable }) => isNew && variable.personal, preview);
  }
  let request = given.modules || given.useGlobal ? given : await askModules(given, first, pool);
  if (!given.tools && !given.useGlobal) request = await askTools(request, first);
  return askQuestions(request, () => true, preview);
}
