import path from 'node:path';
import { findSpan, locateToml } from '../../files/formats/locate-toml.js';
import { readTomlIfPresent } from '../../files/formats/read-toml.js';
import type { KeyPath, Table } from '../../files/values.js';
import { readSkillHeader, type SkillHeader } from '../../modules/read-skill.js';
import type { SourceFolder } from '../../modules/source-folder.js';
import { type Line, readProse } from '../read-prose.js';
import {
  isForMaintainers,
  isTemplate,
  type Route,
  reachedFiles,
  readSkillTexts,
  type SkillTexts,
} from '../skill-text.js';
import type { Reader } from './report-diagnostics.js';
import type { Position } from './rules.js';

/** A skill, read once for all the checks. */
export interface Subject {
  name: string;
  folder: SourceFolder;
  /** Missing when the front matter cannot be read. */
  header?: SkillHeader;
  texts: SkillTexts;
  reached: Map<string, Route>;
  /** The Markdown files that tell the agent what to do. */
  instructions: Map<string, Line[]>;
  /** Empty without a customize.toml, and missing when that cannot be read. */
  defaults?: Table;
  at(file: string, line?: number): Position;
  atDefault(key: KeyPath): Position;
}

export function readSubject(folder: SourceFolder, { warn, attempt }: Reader): Subject {
  const at = (file: string, line?: number) => ({ file: path.join(folder.path, file), line });
  const texts = attempt(() => readSkillTexts(folder)) ?? new Map();
  const header = attempt(() => readSkillHeader(folder.file('SKILL.md') as string, folder.name, warn));
  const toml = texts.has('customize.toml')
    ? attempt(() => readTomlIfPresent(at('customize.toml').file, warn))
    : { text: '', table: new Map() };
  const spans = locateToml(toml?.text ?? '');
  const instructions = new Map<string, Line[]>();
  for (const [file, text] of texts) {
    if (text && file.endsWith('.md') && !isTemplate(file) && !isForMaintainers(file)) {
      instructions.set(file, readProse(text));
    }
  }
  return {
    name: header?.name ?? folder.name,
    folder,
    header,
    texts,
    reached: reachedFiles(texts),
    instructions,
    defaults: toml?.table,
    at,
    atDefault: (key) => at('customize.toml', findSpan(spans, key)?.line),
  };
}

/** The instructions, and the values of the defaults, which an agent reads as instructions too. */
export function instructionsAndDefaults({ instructions, texts }: Subject): [file: string, lines: Line[]][] {
  const values = texts.get('customize.toml')?.replace(/^[ \t]*#.*/gm, '');
  return values ? [...instructions, ['customize.toml', readProse(values)]] : [...instructions];
}

/** All that a skill says, for asking whether it says something anywhere. */
export function wholeText({ texts }: Subject, except?: string): string {
  return [...texts].map(([file, text]) => (file === except || isForMaintainers(file) ? '' : text)).join('\n');
}

export function isWrittenForBmad(subject: Subject): boolean {
  return Boolean(subject.defaults?.size) || /\{(project|skill)-root\}|_bmad\//.test(wholeText(subject));
}
