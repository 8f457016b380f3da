import { select } from '@clack/prompts';
import { planInstall } from '../../install/plan-install.js';
import type { PlannedInstall } from '../../install/report/planned-install.js';
import { readInstalled } from '../../install/start/find-start.js';
import type { Request, SourcePicks } from '../../install/start/request.js';
import type { OfferedSkill } from '../../modules/collections/offered-skill.js';
import { offerSkill } from '../../modules/collections/offered-skill.js';
import { hasDerivedCode } from '../../modules/find-modules.js';
import { type Lock, UNKNOWN_SOURCE } from '../../project/lock/lock.js';
import { isSkillsAlone } from '../../project/records.js';
import type { OpenSource } from '../../sources/open-source.js';
import { parseSource } from '../../sources/parse-source.js';
import { allInOrder } from '../../sources/side-by-side.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Conversation } from '../conversation.js';
import { answerTo, greet } from './ask.js';
import { askAboutPlugins } from './ask-about-plugins.js';
import { askQuestions, previewWith } from './ask-questions.js';
import { askTools } from './ask-tools.js';
import { askForNeeded, askWhatToTake, chosenSkills } from './pick-skills.js';

/** The address of an installed source with another version moves what is installed, and brings nothing else. */
function movesVersion({ source, label }: OpenSource, lock: Lock | undefined, { place }: SourcePool): boolean {
  const others = lock?.modules.filter((module) => ![label, UNKNOWN_SOURCE].includes(module.source)) ?? [];
  return others.some((module) => parseSource(module.source, place.root).identity === source.identity);
}

const namesIn = (lock: Lock | undefined) =>
  new Set(
    lock?.modules.flatMap(({ skills, listing, plugin }) => [
      ...skills,
      ...[listing?.plugin ?? plugin?.name ?? []].flat(),
    ]),
  );

/** Lets the user pick from each source that offers a choice. Returns `request` itself if none does. */
async function pickFromSources(request: Request, pool: SourcePool, conversation: Conversation): Promise<Request> {
  const { sources = [], modules, skills, channel, exclude = [] } = request;
  const { lock } = (await readInstalled(pool)).records;
  const parsed = sources.map((address) => parseSource(address, process.cwd()));
  const isNamed = modules || skills || parsed.some(({ pickedSkill, pickedModule }) => pickedSkill ?? pickedModule);
  // What is named is planned first, so that no more of a source is fetched than that, and a wrong name fails at once.
  const coming = isNamed ? (await probe(request, pool, conversation)).lock : lock;
  const present = new Set([...namesIn(coming), ...exclude]);
  const opened = await allInOrder(parsed.map((source) => pool.open(source, { channel })));
  conversation.flush();
  const picks: SourcePicks[] = [];
  for (const [at, from] of opened.entries()) {
    if (from.isDistribution || movesVersion(from, lock, pool)) continue;
    const taken = isNamed ? undefined : await askWhatToTake(from, present, pool.place);
    const chosen = isNamed ? arrivalsFrom(from, coming, lock) : chosenSkills(from, taken ?? [], pool.place);
    const needed = await askForNeeded(from, chosen, present);
    const parts = [
      ...(taken ?? (needed ? [{ modules, skills }] : [])),
      ...(needed?.length ? [{ skills: needed }] : []),
    ];
    picks.push(...parts.map((part) => ({ ...part, address: sources[at] as string })));
  }
  return picks.length ? { ...request, picks } : request;
}

/** The skills of a source that a plan brings. */
function arrivalsFrom(from: OpenSource, coming: Lock | undefined, lock: Lock | undefined): OfferedSkill[] {
  const [will, had] = [namesIn(coming), namesIn(lock)];
  const offered = from.modules.filter(hasDerivedCode).flatMap(({ skills }) => skills.map(offerSkill));
  return offered.filter(({ name }) => will.has(name) && !had.has(name));
}

/** A trial plan, which leaves open whether core comes. */
async function probe(request: Request, pool: SourcePool, conversation: Conversation): Promise<PlannedInstall> {
  const isFirst = !(await readInstalled(pool)).records.lock;
  const trial = isFirst ? { ...request, core: false, answers: undefined } : request;
  const planned = await conversation.quietly(() => planInstall(trial, pool));
  conversation.flush();
  return planned;
}

function askIfAlone(): Promise<boolean> {
  const options = [
    { value: true, label: 'Nothing', hint: 'beside what you chose, bmad keeps only its records in _bmad/' },
    { value: false, label: "bmad's core", hint: 'bmad-help, shared settings and the scripts that agents call' },
  ];
  return answerTo(select({ message: 'What else should be installed?', options }));
}

/**
 * `add` on a terminal. It only builds a request, so leaving at any point writes nothing. It returns none if there is
 * nothing to choose, and so nothing to confirm.
 */
export async function interviewForAdd(
  given: Request,
  pool: SourcePool,
  conversation: Conversation,
): Promise<Request | undefined> {
  let request = await pickFromSources(given, pool, conversation);
  request = await askAboutPlugins(request, pool, (trial) => probe(trial, pool, conversation));
  const planned = await probe(request, pool, conversation);
  const preview = previewWith(pool, conversation);
  if (planned.before.lock || request.user) {
    const hasQuestions = planned.questions.some(({ isNew, variable }) => isNew && variable.prompt);
    if (request === given && !hasQuestions) return undefined;
    greet();
    return askQuestions(request, ({ isNew }) => isNew, preview);
  }
  greet();
  const isOpen = given.core === undefined && !given.answers?.length && isSkillsAlone(planned.lock);
  if (isOpen && (await askIfAlone())) request = { ...request, core: false };
  if (!given.tools) request = await askTools(request, planned);
  return askQuestions(request, () => true, preview);
}
