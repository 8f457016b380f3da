import path from 'node:path';
import { textContent } from '../../files/content.js';
import { MEMORY, OLD_MEMORY } from '../../project/layout.js';
import { slug } from '../../project/names.js';
import type { Files } from '../module.js';
import type { SourceFolder } from '../source-folder.js';
import { type AgentDraft, type SkillSource, titleCase, writeAgent } from '../write-skill.js';
import { type CommandContext, convertCommand } from './convert-command.js';
import { isDependencyList, type OlderAgent, oneLine } from './older-agent.js';
import { modernizePaths } from './older-paths.js';
import { bundledPath } from './read-bundle.js';

export interface ConvertOptions {
  skill: string;
  description?: string;
  /** The folder that holds the older agent, and perhaps its sidecar. */
  folder: SourceFolder;
  skillFor: CommandContext['skillFor'];
  /** Whether it gets a memory even if it had none. */
  memory?: boolean;
  headless?: boolean;
  /** Whether its memory stays in `_bmad/_memory/`, where an installed older agent has been keeping it. */
  keepMemoryFolder?: boolean;
  /** Where the other files of its module are installed, if they are. */
  moduleFolder?: string;
}

export interface Conversion {
  files: Files;
  description: string;
  /** What the skill lacks that the agent had. */
  lost: string[];
  /** What changed, or needs a look. */
  notes: string[];
}

const BUNDLE_SECTION = `## Bundled files

Your tasks, workflows, templates and data are in \`{skill-root}/assets/bundle/\`. When a command or one of those files names another file, look there first: under the same path without any dot at its start, or else by its name alone.`;

const moduleFilesSection = (folder: string): string => `## Module files

When a command names a task, a template, a checklist or data, look for that file in \`{project-root}/${folder}/\`, in the folder for its kind. Where such a file says root in braces, it means that place too.`;

export function toFiles(source: SkillSource): Files {
  return new Map(Object.entries(source).map(([file, text]) => [file, textContent(text)]));
}

/** `name`, or `name-2` and so on while it is taken. */
export function unusedName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let n = 2; isTaken(candidate); n++) candidate = `${name}-${n}`;
  return candidate;
}

export function describeAgent(name: string, title: string, purpose: string): string {
  const who = name === title ? name : `${name}, the ${title}`;
  const about = purpose ? `: ${[...oneLine(purpose)].slice(0, 600).join('').replace(/\.$/, '')}` : '';
  return `${who}${about}. Use when the user asks for ${name === title ? name : `${name} or for the ${title}`}.`;
}

export function convertAgent(older: OlderAgent, options: ConvertOptions): Conversion {
  const { skill, folder } = options;
  let lost = [...older.lost];
  const notes = new Set<string>();
  if (older.obsolete.length) notes.add(`A skill has no need of: ${older.obsolete.join(', ')}.`);

  const sidecarName = `${path.basename(older.file).split('.')[0]}-sidecar`;
  const sidecar = folder.folder(sidecarName);
  const oldMemory = `${OLD_MEMORY}/${sidecarName}`;
  const memory = options.keepMemoryFolder ? oldMemory : `${MEMORY}/${skill}`;
  let remembers = options.memory || options.headless || sidecar !== undefined;
  const bundled = new Map([...(older.bundled ?? [])].map(([id, text]) => [bundledPath(id) as string, text]));
  const inBundle = (named: string) =>
    bundled.has(bundledPath(named) ?? '') ? `{skill-root}/${bundledPath(named)}` : named;
  const modernize = (text: string) =>
    modernizePaths(bundled.size ? text.replace(/(?:\{project[-_]root\}\/)?[\w./-]{1,300}\w/g, inBundle) : text).replace(
      /\{project-root\}\/_bmad\/_memory\/[\w-]+-sidecar|\{agent_sidecar_folder\}\/[\w-]+|\{agent-folder\}\/[\w-]+-sidecar/g,
      (found) => {
        if (!found.endsWith(sidecarName)) return found;
        remembers = true;
        if (memory !== oldMemory) notes.add(`Its memory is now ${memory}/. Move any notes there from ${oldMemory}/.`);
        return `{project-root}/${memory}`;
      },
    );

  const promptFiles = new Map<string, string>();
  const references: SkillSource = {};
  for (const [id, text] of older.prompts) {
    const file = `references/${unusedName(slug(id, 60) || 'prompt', (name) => `references/${name}.md` in references)}.md`;
    promptFiles.set(id, file);
    references[file] = `${modernize(text)}\n`;
  }
  const context: CommandContext = {
    promptFiles,
    modernize,
    skillFor: options.skillFor,
    lose: (what) => lost.push(what),
    note: (what) => notes.add(what),
  };
  const menu: AgentDraft['menu'] = [];
  for (const item of older.commands.flatMap((command) => convertCommand(command, context) ?? [])) {
    const code = unusedName(item.code, (name) => menu.some((other) => other.code.toUpperCase() === name.toUpperCase()));
    if (code !== item.code) notes.add(`Two commands were called ${item.code}. The later one is now ${code}.`);
    menu.push({ ...item, code });
  }

  const title = oneLine(older.title || older.name) || titleCase(skill);
  const name = oneLine(older.name) || title;
  const offMenu = [...promptFiles].filter(
    ([, file]) => !menu.some((item) => 'prompt' in item && item.prompt.includes(file)),
  );
  const promptList = offMenu.map(([id, file]) => `- \`#${id}\`: \`${file}\``).join('\n');
  const draft: AgentDraft = {
    skill,
    description: options.description ?? describeAgent(name, title, older.purpose),
    ...{ name, title, icon: older.icon || '🤖', menu },
    ...{ role: modernize(older.role), identity: modernize(older.identity), style: modernize(older.style) },
    principles: older.principles.map(modernize),
    facts: older.facts.map(modernize),
    firstSteps: older.actions.map(modernize),
    headless: options.headless,
    sections: offMenu.length
      ? [`## Prompts\n\nRead one of these when a step or the user calls for it:\n\n${promptList}`]
      : [],
  };
  const seeds = sidecar?.collect(undefined, 'assets/memory/') ?? new Map();
  if (remembers) draft.memory = { folder: memory, seeded: seeds.size > 0 };
  if (older.background) draft.sections.push(modernize(older.background.replace(/^(?!#)/, '## Background\n\n')));
  if (options.moduleFolder && lost.some(isDependencyList)) {
    draft.sections.push(moduleFilesSection(options.moduleFolder));
    lost = lost.filter((what) => !isDependencyList(what));
  }
  if (bundled.size) {
    draft.sections.push(BUNDLE_SECTION);
    notes.add(`The ${bundled.size} files of the bundle are in assets/bundle/.`);
  }
  const files = new Map([
    ...toFiles({ ...writeAgent(draft), ...references, ...Object.fromEntries(bundled) }),
    ...seeds,
  ]);
  return { files, description: draft.description, lost, notes: [...notes] };
}
