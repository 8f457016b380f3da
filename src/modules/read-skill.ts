import { BmadError, type Warn } from '../files/errors.js';
import { splitFrontMatter } from '../files/formats/read-front-matter.js';
import { readPlainYaml } from '../files/formats/read-plain-yaml.js';
import { parseToml } from '../files/formats/read-toml.js';
import { parseYamlMap } from '../files/formats/read-yaml.js';
import { windowsNameProblem } from '../files/paths.js';
import { readText, readTextIfPresent } from '../files/read-text.js';
import { isRecord, isTable, type KeyPath, type Table } from '../files/values.js';
import { isSkillName, slug } from '../project/names.js';
import type { Skill } from './module.js';
import type { SourceFolder } from './source-folder.js';

export interface SkillHeader {
  /** The name to install under. */
  name: string;
  description: string;
  shim: boolean;
  frontMatter: { data: Record<string, unknown>; lineOf(path: KeyPath): number };
}

/** Clients forgive one mistake that YAML does not: a colon in a description that has no quotes. */
function parseLeniently(yaml: string, file: string, firstLine: number, warn: Warn): SkillHeader['frontMatter'] {
  const data = readPlainYaml(yaml);
  if (data) return { data, lineOf: (path) => parseYamlMap(yaml, file, firstLine).lineOf(path) };
  try {
    return parseYamlMap(yaml, file, firstLine);
  } catch (error) {
    const quote = (_: string, key: string, text: string) => key + JSON.stringify(text.trim());
    const quoted = yaml.replace(/^(description: +)([^\s"'[{|>&*!].*: .*)$/m, quote);
    if (!(error instanceof BmadError) || quoted === yaml) throw error;
    const parsed = parseYamlMap(quoted, file, firstLine);
    warn({
      code: 'description-unquoted',
      file,
      line: parsed.lineOf(['description']),
      message: 'the description holds ": " without quotes, which strict clients cannot read',
      hint: 'Put the description in double quotes.',
    });
    return parsed;
  }
}

/** Reads a SKILL.md. What clients could not load is an error; a bent rule is a warning. */
export function readSkillHeader(file: string, folderName: string, warn: Warn): SkillHeader {
  const parts = splitFrontMatter(readText(file, warn), file);
  if (!parts) {
    const hint = 'Start the file with a "---" line, a name and a description, and another "---" line.';
    throw new BmadError({ code: 'bad-front-matter', file, line: 1, message: 'there is no front matter', hint });
  }
  const frontMatter = parseLeniently(parts.yaml, file, parts.yamlLine, warn);
  const { name: declared, description, compatibility, metadata } = frontMatter.data;
  const at = (key: string) => ({ file, line: frontMatter.lineOf([key]) });
  if (typeof description !== 'string' || !description.trim()) {
    const hint = 'Add a line "description: …" that says what the skill does and when to use it.';
    throw new BmadError({
      code: 'no-description',
      ...at('description'),
      message: 'the skill has no description',
      hint,
    });
  }

  const given = typeof declared === 'string' || typeof declared === 'number' ? String(declared) : '';
  const usable = (candidate: string) => isSkillName(candidate) && !windowsNameProblem(candidate);
  const name = [given, folderName, slug(folderName, 64), slug(given, 64)].find(usable);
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
  } else if (name !== folderName) {
    bend('skill-name-folder', 'name', `the name "${name}" differs from the folder's, "${folderName}"`, rule);
  }
  if ([...description].length > 1024) {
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
  return { name, description: description.trim(), shim, frontMatter };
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

export function readSkill(folder: SourceFolder, warn: Warn): Skill {
  const origin = skillFile(folder) as string;
  const { name, description, shim } = readSkillHeader(origin, folder.name, warn);
  const agent = readAgentTable(folder.file('customize.toml'), warn);
  let files: Skill['files'] | undefined;
  return {
    ...{ name, description, shim, agent, origin },
    // Shims and skills that are left out are never hashed.
    get files() {
      files ??= folder.collect();
      return files;
    },
  };
}
