import path from 'node:path';
import type { HelpRow } from '../../catalog/help-row.js';
import type { HelpEntry } from '../../catalog/read-help-rows.js';
import { BmadError, type Warn } from '../../files/errors.js';
import { parseFrontMatter } from '../../files/formats/parse-front-matter.js';
import { parseToml } from '../../files/formats/read-toml.js';
import { parseYamlMap, readYamlMap } from '../../files/formats/read-yaml.js';
import { readText } from '../../files/read-text.js';
import { isRecord, tableAt } from '../../files/values.js';
import { moduleFolder, teamOverride } from '../../project/layout.js';
import { isPlainSkillName, isSkillName, slug } from '../../project/names.js';
import type { Module, Skill } from '../module.js';
import { skillFile } from '../read-skill.js';
import { readTextField } from '../read-variable.js';
import type { SourceFolder } from '../source-folder.js';
import { titleCase, writeWorkflow } from '../write-skill.js';
import { type ConvertOptions, convertAgent, toFiles, unusedName } from './convert-agent.js';
import { runInstruction } from './convert-command.js';
import { isAgentYaml, type OlderFile, olderAgentFiles, olderWorkflowFiles, stemOf } from './find-older-files.js';
import { type OlderAgent, oneLine } from './older-agent.js';
import { insideModule } from './older-paths.js';
import { pointRow, type RowTargets } from './point-row.js';
import { readOlderAgent } from './read-older-agent.js';
import { GUIDE, GUIDE_FILE } from './workflow-guide.js';

export interface OlderModule {
  code: string;
  home: SourceFolder;
  entries: HelpEntry[];
  /** The names of the skills that it already has. */
  skills: ReadonlySet<string>;
}

/** Only the name and the description are wanted, and a workflow runs well without them. */
function readHeading(text: string, file: string, warn: Warn): { name?: string; description?: string } {
  try {
    const heading = () => text.match(/^(name|description):.*(\n[ \t]+\S.*)*/gm)?.join('\n') ?? '';
    const parsed = file.endsWith('.yaml') ? parseYamlMap(heading(), file) : parseFrontMatter(text, file);
    const { name, description } = parsed?.data ?? {};
    return { name: readTextField(name), description: readTextField(description) };
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    warn({ ...error.diagnostic, line: undefined, hint: 'The workflow is installed under the name of its folder.' });
    return {};
  }
}

/** The skill name that a bmad-skill-manifest.yaml gives, for its whole folder or for each file. */
function declaredName({ folder, name }: OlderFile, warn: Warn): string | undefined {
  const file = folder.file('bmad-skill-manifest.yaml');
  const data = file ? readYamlMap(file, warn).data : {};
  const entry = data[name] ?? data;
  return isRecord(entry) ? readTextField(entry.canonicalId) : undefined;
}

/**
 * The workflow stays in `_bmad/<code>/`, because its files name each other by that path, and the skill points to it.
 * A `workflow-*.md` with no name and no row is only a note about a workflow.
 */
function wrapWorkflow(
  { folder, name: fileName, relative }: OlderFile,
  { code, row, given, isTaken }: { code: string; row?: HelpRow; given?: string; isTaken(name: string): boolean },
  warn: Warn,
): Skill | undefined {
  const origin = folder.file(fileName) as string;
  const text = readText(origin, warn);
  const heading = readHeading(text, origin, warn);
  if (fileName.startsWith('workflow-') && !heading.name && !row) return undefined;
  const own =
    slug(heading.name ?? '', 40) || slug(path.parse(fileName).name.replace(/^workflow-?/, '') || folder.name, 40);
  const derived = slug(own.startsWith('bmad-') ? own : `bmad-${code === 'core' ? '' : code}-${own}`, 60);
  const name = unusedName(slug(given ?? '', 64) || derived, isTaken);
  const title = row?.['display-name'] || titleCase(own);
  const about = [...oneLine(heading.description || row?.description || `Runs the ${title} workflow.`)]
    .slice(0, 800)
    .join('');
  const description = /\buse (when|for)\b/i.test(about)
    ? about
    : `${about.replace(/\.?$/, '.')} Use when the user asks for ${title}.`;
  const installed = `{project-root}/${moduleFolder(code)}/${relative}`;
  const isYaml = fileName === 'workflow.yaml';
  const work = [
    isYaml
      ? `The workflow is ${installed} (\`{workflow.workflow_yaml}\`). Read \`{skill-root}/${GUIDE_FILE}\`, and follow the workflow as that page says.`
      : runInstruction(installed),
    'Relative paths in it start at its own folder. Where it sends you to a configuration file, use `config`.',
    'Where it sends you to a task or workflow of core that is not there, such as help or party-mode, use the installed skill of that name.',
    /[/ ](\.?bmad|\{bmad_folder\})\//.test(text)
      ? 'Where its files say `bmad/`, `.bmad/` or a bmad_folder variable, they mean `{project-root}/_bmad/`.'
      : [],
  ];
  const source = writeWorkflow({
    skill: name,
    description,
    opening: `# ${title}`,
    sections: [`## Work\n\n${work.flat().join(' ')}`],
  });
  if (isYaml) {
    const key = `# activate resolves this file, and prints it as "definition".\nworkflow_yaml = ${JSON.stringify(installed)}\n\n`;
    source['customize.toml'] = source['customize.toml']?.replace('[workflow]\n', (header) => header + key) ?? '';
    source[GUIDE_FILE] = GUIDE;
  }
  return { name, description, shim: false, files: toFiles(source), origin };
}

/** Only a `*.agent.yaml` is sure to be meant as an agent, so a fault in another file does not stop the module. */
function readAgent(file: OlderFile, warn: Warn): OlderAgent | undefined {
  try {
    return readOlderAgent(file.folder.file(file.name) as string, warn);
  } catch (error) {
    if (!(error instanceof BmadError) || isAgentYaml(file)) throw error;
    warn({ ...error.diagnostic, hint: 'No skill is made of it until that is mended.' });
    return undefined;
  }
}

function wrapAgent(older: OlderAgent, options: ConvertOptions, warn: Warn): Skill {
  const [name, origin] = [options.skill, older.file];
  const { files, description, lost } = convertAgent(older, { ...options, keepMemoryFolder: true });
  for (const what of lost) {
    const hint = `If the agent needs it, add it in ${teamOverride(name)}.`;
    warn({ code: 'not-carried-over', file: origin, message: `the skill ${name} goes without ${what}`, hint });
  }
  const agent = tableAt(parseToml(files.get('customize.toml')?.text ?? '', origin), ['agent']);
  return { name, description, shim: false, agent, files, origin };
}

/** A help row may also offer a task: any other file of the module, with a command of its own. */
function taskFiles({ home, code, entries }: OlderModule, agents: OlderFile[]): OlderFile[] {
  return entries.flatMap(({ row, workflowFile }) => {
    const relative = insideModule(workflowFile, code);
    const folder = relative && row.skill ? home.folder(path.posix.dirname(relative)) : undefined;
    const name = path.posix.basename(relative ?? '');
    const isTask = relative && folder?.file(name) && !skillFile(folder) && !/\.\.|\.agent\./.test(relative);
    const isAgent = agents.some((agent) => agent.relative === relative);
    return isTask && !isAgent && folder ? { folder, name, relative } : [];
  });
}

export interface WrappedModule {
  skills: Skill[];
  /** One for each of the module's entries, in their order. */
  rows: HelpRow[];
  /** A command such as `mwm_check_in` is no valid name. Overrides that were written for it follow its skill. */
  renamed: Module['renamed'];
}

/** Makes a skill of each agent and workflow that is none yet, and points the module's help rows at them. */
export function wrapOlderModule(module: OlderModule, warn: Warn): WrappedModule {
  const { code, home, entries } = module;
  const agentFiles = olderAgentFiles(home);
  const wrapped = new Map<string, Skill>();
  const isTaken = (name: string) =>
    module.skills.has(name) || [...wrapped.values()].some((skill) => skill.name === name);
  const skillFor = (installed: string) => {
    const relative = insideModule(installed, code) ?? '';
    const [, folder = ''] = /([^/]+)\/(workflow|SKILL)\.md$/.exec(relative) ?? [];
    return wrapped.get(relative)?.name ?? (module.skills.has(folder) ? folder : undefined);
  };

  const renamed: WrappedModule['renamed'] = [];
  const targets: RowTargets = { skillFor, known: isTaken, workflows: new Map(), agents: new Map() };
  for (const file of [...olderWorkflowFiles(home), ...taskFiles(module, agentFiles)]) {
    const row = entries.find(({ workflowFile }) => insideModule(workflowFile, code) === file.relative)?.row;
    const names = [declaredName(file, warn), row?.skill];
    if (wrapped.has(file.relative) || names.some((name) => module.skills.has(name ?? ''))) continue;
    const given = names.find((name) => name && isSkillName(name));
    const skill = wrapWorkflow(file, { code, row, given, isTaken }, warn);
    if (!skill) continue;
    if (given && !isPlainSkillName(given)) renamed.push({ from: given, to: skill.name });
    wrapped.set(file.relative, skill);
    if (!row) targets.workflows.set(slug(file.folder.name, 64), skill.name);
  }
  for (const file of agentFiles) {
    // The names that these agents have as skills today, so that overrides outlive the move.
    const name = slug(`bmad-${/^(bmm|core)$/.test(code) ? '' : code}-agent-${stemOf(file.name)}`, 60);
    const older = module.skills.has(name) ? undefined : readAgent(file, warn);
    const skill = older ? unusedName(name, isTaken) : name;
    const options = { skill, folder: file.folder, skillFor, moduleFolder: moduleFolder(code) };
    if (older) wrapped.set(file.relative, wrapAgent(older, options, warn));
    if (!isTaken(skill)) continue;
    for (const alias of [older?.name, older?.title]) {
      if (alias && !targets.agents.has(slug(alias, 64))) targets.agents.set(slug(alias, 64), skill);
    }
    targets.agents.set(slug(stemOf(file.name), 64), skill);
  }
  return { skills: [...wrapped.values()], rows: entries.map((entry) => pointRow(entry, targets)), renamed };
}
