import { select } from '@clack/prompts';
import { listSource } from '../../install/inspect/list-source.js';
import { planInstall } from '../../install/plan-install.js';
import type { Request } from '../../install/start/request.js';
import { isSkillsAlone } from '../../project/records.js';
import { type AmbiguousSkill, pathOf } from '../../sources/find-skill.js';
import type { OpenSource } from '../../sources/open-source.js';
import { parseSource } from '../../sources/parse-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Conversation } from '../conversation.js';
import { stripControls } from '../output.js';
import { firstLine } from '../print/print-sources.js';
import { answerTo } from './ask.js';
import { askQuestions, askTools, greet } from './interview.js';
import { pickMany } from './pick-many.js';

const ALL = '*';

/** Nothing means all of them, and then also those that the source gains later. */
async function askSkills(from: OpenSource, pool: SourcePool): Promise<string[] | undefined> {
  const modules = listSource(from, pool.place).modules.filter(({ extension }) => !extension);
  const usable = modules
    .flatMap(({ skills }) => skills)
    .filter(({ problem, shim, internal }) => !problem && !shim && !internal);
  const options = [...new Map(usable.map((skill) => [skill.clash ? skill.path : skill.name, skill]))].map(
    ([value, { name, clash, path, description }]) => ({
      value,
      label: stripControls(clash ? `${name} (${path})` : name),
      hint: stripControls(firstLine(description, 60)),
    }),
  );
  if (options.length < 2) return undefined;
  const all = { value: ALL, label: `All ${options.length} skills`, hint: 'and those that are added later' };
  const picked = await pickMany({ message: 'Which skills?', options: [all, ...options], maxItems: 12, required: true });
  return picked.includes(ALL) ? undefined : picked;
}

function askIfAlone(): Promise<boolean> {
  const options = [
    { value: true, label: 'Skills alone', hint: 'the skills, a lock and an ignore file' },
    {
      value: false,
      label: "With bmad's core",
      hint: 'also bmad-help, shared settings and the scripts that agents call',
    },
  ];
  return answerTo(select({ message: 'What else should be installed?', options }));
}

/** `add` in a new project. It only builds a request, so leaving at any point writes nothing. */
export async function interviewForAdd(given: Request, pool: SourcePool, conversation: Conversation): Promise<Request> {
  greet();
  const request = { ...given };
  const [address, ...others] = given.sources ?? [];
  if (address && !others.length && !given.skills && !given.modules) {
    const from = await pool.open(parseSource(address, process.cwd()), { channel: given.channel });
    conversation.flush();
    if (!from.isDistribution && !from.source.pickedSkill) request.skills = await askSkills(from, pool);
  }
  const probe = await conversation.quietly(() => planInstall({ ...request, core: false, answers: undefined }, pool));
  conversation.flush();
  const isOpen = given.core === undefined && !given.answers?.length && isSkillsAlone(probe.lock);
  if (isOpen && (await askIfAlone())) request.core = false;
  const withTools = given.tools ? request : await askTools(request, probe);
  return askQuestions(
    withTools,
    () => true,
    async (next) => {
      const planned = await planInstall(next, pool);
      conversation.flush();
      return planned;
    },
  );
}

/** Returns the path of the one that is meant. */
export function askWhich({ given, choices }: AmbiguousSkill): Promise<string> {
  const options = choices.map((offered) => ({
    value: pathOf(offered),
    label: stripControls(pathOf(offered)),
    hint: stripControls(firstLine(offered.skill?.description ?? '', 60)),
  }));
  return answerTo(select({ message: stripControls(`Which "${given}"?`), options }));
}
