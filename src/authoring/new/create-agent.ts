import path from 'node:path';
import type { Warn } from '../../files/errors.js';
import { isFile } from '../../files/probe.js';
import { expandHome } from '../../files/user-folders.js';
import { convertAgent, describeAgent, toFiles } from '../../modules/older/convert-agent.js';
import { oneLine } from '../../modules/older/older-agent.js';
import { readOlderAgent } from '../../modules/older/read-older-agent.js';
import { SourceFolder } from '../../modules/source-folder.js';
import { titleCase, writeAgent } from '../../modules/write-skill.js';
import { findProject } from '../../project/find-project.js';
import { listInstalledSkills } from '../../project/installed-skills.js';
import { BMAD, MEMORY } from '../../project/layout.js';
import { SCAFFOLD_PERSONA } from './scaffold-texts.js';
import { type Creation, checkedDescription, freeSkillFolder, guesser, writeSkillFolder } from './write-skill-folder.js';

export interface AgentRequest {
  out?: string;
  memory?: boolean;
  /** Whether it can wake with nobody there. That gives it a memory too. */
  headless?: boolean;
  from?: string;
  description?: string;
  /** What the agent is called in conversation. */
  name?: string;
  title?: string;
  icon?: string;
}

export interface AgentCreation extends Creation {
  /** Only for a conversion. */
  not_carried_over?: string[];
}

function scaffold(skill: string, folder: string, request: AgentRequest): AgentCreation {
  const { inferred, pick } = guesser();
  const title = oneLine(pick('title', request.title, titleCase(skill.replace(/^(.*-)?agent-/, ''))));
  const name = oneLine(pick('name', request.name, title));
  const source = writeAgent({
    skill,
    description: pick('description', request.description, describeAgent(name, title, '')),
    name,
    title,
    icon: pick('icon', request.icon, '🤖'),
    role: `Helps the user as the project's ${title}.`,
    ...SCAFFOLD_PERSONA,
    facts: [],
    firstSteps: [],
    memory: request.memory || request.headless ? { folder: `${MEMORY}/${skill}`, seeded: false } : undefined,
    headless: request.headless,
    sections: [],
  });
  return {
    status: 'created',
    path: folder,
    files_created: writeSkillFolder(folder, toFiles(source)),
    inferred,
    warnings: [],
  };
}

/** Finds the skill that does an older workflow's job today, beside the new agent or installed in this project. */
function skillFinder(folder: string): (workflow: string) => string | undefined {
  const installed = listInstalledSkills(findProject());
  return (workflow) => {
    const { dir, name } = path.posix.parse(workflow);
    const own = name.replace(/^workflow-?/, '') || path.posix.basename(dir);
    const code = new RegExp(`${BMAD}/([\\w-]+)/`).exec(workflow)?.[1];
    const isBeside = (skill: string) => isFile(path.join(folder, '..', skill, 'SKILL.md'));
    const names = [`bmad-${code}-${own}`, `bmad-${own}`, `${code}-${own}`];
    return names.find((skill) => installed.has(skill) || isBeside(skill)) ?? (isBeside(own) ? own : undefined);
  };
}

function convert(skill: string, folder: string, from: string, request: AgentRequest, warn: Warn): AgentCreation {
  const file = path.resolve(expandHome(from));
  const older = readOlderAgent(file, warn);
  const { name = older.name, title = older.title, icon = older.icon, memory, headless } = request;
  const { files, description, lost, notes } = convertAgent(
    { ...older, name, title, icon },
    {
      skill,
      description: request.description,
      memory,
      headless,
      folder: SourceFolder.open(path.dirname(file)),
      skillFor: skillFinder(folder),
    },
  );
  return {
    status: 'created',
    path: folder,
    files_created: writeSkillFolder(folder, files),
    inferred: request.description ? {} : { description },
    warnings: notes,
    not_carried_over: lost,
  };
}

export function createAgent(skill: string, given: AgentRequest, warn: Warn): AgentCreation {
  const folder = freeSkillFolder(skill, given.out);
  const request = { ...given, description: checkedDescription(given.description) };
  return request.from === undefined
    ? scaffold(skill, folder, request)
    : convert(skill, folder, request.from, request, warn);
}
