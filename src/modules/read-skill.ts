import { BmadError, type Diagnostic, type Warn } from '../files/errors.js';
import { type FrontMatter, parseFrontMatter, type Slip } from '../files/formats/parse-front-matter.js';
import { parseToml } from '../files/formats/read-toml.js';
import { windowsNameProblem } from '../files/paths.js';
import { readFrontMatterText, readText, readTextIfPresent } from '../files/read-text.js';
import { isRecord, isTable, type Table } from '../files/values.js';
import { isPlainSkillName, isSkillName, toSkillName } from '../project/names.js';
import type { Skill } from './module.js';
import type { SourceFolder } from './source-folder.js';

export interface SkillHeader {
  /** The name to install under. */
  name: string;
  description: string;
  shim: boolean;
  internal: boolean;
  frontMatter: FrontMatter;
}

function describeSlip({ kind, key, line }: Slip, file: string): Diagnostic {
  const strict = 'which strict clients cannot read';
  if (kind === 'repeated')
    return { code: 'bad-yaml', file, line, message: `${key} is given twice, ${strict}`, hint: 'Keep one of the two.' };
  if (kind === 'layout') {
    const hint = 'Write one "key: value" per line, and indent with spaces.';
    return { code: 'bad-yaml', file, line, message: `the front matter is not YAML, ${strict}`, hint };
  }
  const code = key === 'description' ? 'description-unquoted' : 'bad-yaml';
  if (kind === 'misquoted') {
    const message = `the ${key} has a backslash or a quote inside its double quotes, ${strict}`;
    return {
      code,
      file,
      line,
      message,
      hint: 'Use single quotes around it, or write a Windows path with forward slashes.',
    };
  }
  return { code, file, line, message: `the ${key} lacks quotes, ${strict}`, hint: `Put the ${key} in double quotes.` };
}

/** Whether a skill beside this one has a folder of that name. */
type IsSibling = (name: string) => boolean;

/** The declared name if it is valid, else the folder's, else the nearest valid form of either. */
export function chooseSkillName(given: string, folderName: string, isSibling?: IsSibling): string | undefined {
  const isUsable = (name: string) => isSkillName(name) && !windowsNameProblem(name);
  const plain = [given, folderName].filter(isPlainSkillName);
  if (plain[0] && isUsable(plain[0])) return plain[0];
  // To a client, `a_b` and `a-b` are two skills, so mending the one's name must not give it the other's.
  const unmended = !plain.length && isSibling?.(toSkillName(folderName)) ? [folderName] : [];
  return [...plain, ...unmended, toSkillName(folderName), toSkillName(given)].find(isUsable);
}

/** Reads a SKILL.md. What clients could not load is an error; a bent rule is a warning. */
export function readSkillHeader(file: string, folderName: string, warn: Warn): SkillHeader {
  return parseSkillHeader(readText(file, warn), file, folderName, warn);
}

function parseSkillHeader(
  text: string,
  file: string,
  folderName: string,
  warn: Warn,
  isSibling?: IsSibling,
): SkillHeader {
  const frontMatter = parseFrontMatter(text, file);
  if (!frontMatter) {
    const hint = 'Start the file with a "---" line, a name and a description, and another "---" line.';
    throw new BmadError({ code: 'bad-front-matter', file, line: 1, message: 'there is no front matter', hint });
  }
  const { data, slips } = frontMatter;
  const { name: declared, compatibility, metadata } = data;
  const at = (key: string) => ({ file, line: frontMatter.lineOf([key]) });
  for (const slip of slips) warn(describeSlip(slip, file));
  // To YAML, "[Beta]" is a list.
  const isMistyped = data.description != null && typeof data.description !== 'string';
  const description = isMistyped ? frontMatter.typedText('description') : (data.description as string | undefined);
  if (!description?.trim()) {
    const hint = 'Add a line "description: …" that says what the skill does and when to use it.';
    throw new BmadError({
      code: 'no-description',
      ...at('description'),
      message: 'the skill has no description',
      hint,
    });
  }
  if (isMistyped) warn(describeSlip({ kind: 'unquoted', key: 'description', ...at('description') }, file));

  const given = typeof declared === 'string' || typeof declared === 'number' ? String(declared) : '';
  const name = chooseSkillName(given, folderName, isSibling);
  const rule = 'Use 1 to 64 lower-case letters, digits and single hyphens, the same for the name and the folder.';
  if (!name)
    throw new BmadError({ code: 'skill-name', ...at('name'), message: 'the skill has no usable name', hint: rule });

  const bend = (code: string, key: string, message: string, hint: string) => warn({ code, ...at(key), message, hint });
  if (given !== name) {
    bend(
      'skill-name',
      'name',
      `the name ${given ? `"${given}" is not valid` : 'is missing'}, so "${name}" is used`,
      rule,
    );
  } else if (!isPlainSkillName(name)) {
    bend(
      'skill-name',
      'name',
      `the name "${name}" has more than a to z, digits and hyphens, which strict clients refuse`,
      rule,
    );
  } else if (name !== folderName) {
    bend('skill-name-folder', 'name', `the name "${name}" differs from the folder's, "${folderName}"`, rule);
  }
  if (description.length > 1024 && [...description].length > 1024) {
    bend('description-length', 'description', 'the description is over 1,024 characters', 'Shorten it.');
  }
  if (compatibility != null && (typeof compatibility !== 'string' || [...compatibility].length > 500)) {
    bend(
      'compatibility',
      'compatibility',
      'compatibility is not a text of up to 500 characters',
      'Write one sentence.',
    );
  }
  if (metadata != null && !isRecord(metadata)) {
    bend('metadata', 'metadata', 'metadata is not a map', 'Write it as indented "key: value" lines.');
  }
  const shim = isRecord(metadata) && metadata.lifecycle === 'shim';
  const internal = isRecord(metadata) && String(metadata.internal) === 'true';
  return { name, description: description.trim(), shim, internal, frontMatter };
}

const MAY_DEFINE_AGENT = /^[ \t["']*agent\b/m;

/** Clients load a skill whose defaults are broken, so that is only a warning here. `resolve` fails on it. */
export function readAgentTable(file: string | undefined, warn: Warn): Table | undefined {
  try {
    const text = (file && readTextIfPresent(file, warn)) || '';
    const agent = MAY_DEFINE_AGENT.test(text) ? parseToml(text, file as string).get('agent') : undefined;
    return isTable(agent) ? agent : undefined;
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    warn(error.diagnostic);
    return undefined;
  }
}

/** The SKILL.md of a folder, if it is a skill. */
export function skillFile(folder: SourceFolder): string | undefined {
  return folder.file('SKILL.md');
}

/** With this in a skill's folder, Claude Code loads the folder as a plugin, and starts its hooks and servers unasked. */
const PLUGIN_MANIFEST = '.claude-plugin';

type Brief = Omit<SkillHeader, 'frontMatter'>;

function readBrief(folder: SourceFolder, warn: Warn): Brief {
  const file = skillFile(folder) as string;
  const isSibling = (other: string) =>
    other !== folder.name && (folder.parent?.folder(other)?.has('SKILL.md') ?? false);
  const { frontMatter: _, ...brief } = parseSkillHeader(
    readFrontMatterText(file, warn),
    file,
    folder.name,
    warn,
    isSibling,
  );
  return brief;
}

/** A file that gave a warning is read in each run, so that it gives it again. So is one that gave a table, which is no JSON. */
function recall<Fact>(folder: SourceFolder, name: string, warn: Warn, read: (warn: Warn) => Fact): Fact {
  let isSound = true;
  const note: Warn = (warning) => {
    isSound = false;
    warn(warning);
  };
  return folder.recall(
    name,
    `in ${folder.name}`,
    () => read(note),
    (fact) => isSound && !isTable(fact),
  );
}

export function readSkill(folder: SourceFolder, warn: Warn): Skill {
  const origin = skillFile(folder) as string;
  const { name, description, shim, internal } = recall(folder, 'SKILL.md', warn, (note) => readBrief(folder, note));
  const defaults = folder.file('customize.toml');
  const table = defaults && recall(folder, 'customize.toml', warn, (note) => readAgentTable(defaults, note) ?? null);
  const agent = table || undefined;
  let files: Skill['files'] | undefined;
  return {
    ...{ name, description, shim, internal, agent, origin },
    // Shims and skills that are left out are never hashed.
    get files() {
      files ??= folder.collect((below) => below.parent !== folder || below.name.toLowerCase() !== PLUGIN_MANIFEST);
      return files;
    },
  };
}
