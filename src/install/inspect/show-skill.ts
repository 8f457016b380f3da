import path from 'node:path';
import { exactText } from '../../files/content.js';
import { BmadError, ignoreWarnings, type Warn } from '../../files/errors.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { findHiddenText } from '../../files/hidden/find-hidden.js';
import { reportHidden } from '../../files/hidden/scan-file.js';
import { readText } from '../../files/read-text.js';
import { filesOf } from '../../modules/collections/offered-skill.js';
import type { SourceFolder } from '../../modules/source-folder.js';
import { aboutSource } from '../../sources/about-source.js';
import { type FoundSkill, pathOf } from '../../sources/find-skill.js';
import type { OpenSource } from '../../sources/open-source.js';
import { listedTools } from '../report/review-run.js';
import { isScript } from './is-script.js';
import { skillsNamedBy } from './needed-skills.js';

/** All that a person wants to read of a skill before it is added. */
export interface ShownSkill {
  name: string;
  description: string;
  source: string;
  module: string;
  path: string;
  licence: string | null;
  allowedTools: string[];
  hasHooks: boolean;
  /** The other skills of the source that it names. */
  needs: string[];
  /** `text` is null for a file that is not text. */
  files: { path: string; script: boolean; text: string | null }[];
}

const LICENCE_FILE = /^(licen[cs]e|copying)([.-]|$)/i;

function licenceFileOf(folder: SourceFolder | undefined): string | undefined {
  if (!folder) return undefined;
  const name = folder.fileNames.find((one) => LICENCE_FILE.test(one));
  const file = name && folder.file(name);
  if (!file) return licenceFileOf(folder.parent);
  const [title] = readText(file, ignoreWarnings).trim().split('\n');
  return `${title?.trim()} (${path.posix.join(folder.location, name)})`;
}

export function showSkill(from: OpenSource, { found, offered }: FoundSkill, warn: Warn): ShownSkill {
  const contents = filesOf(offered);
  if (offered.problem)
    throw new BmadError({
      hint: 'It cannot be installed until its author mends that.',
      ...aboutSource(from, offered.problem),
    });
  const files = [...(contents ?? [])].map(([name, content]) => ({
    path: name,
    script: isScript(name, content),
    text: exactText(content) ?? null,
  }));
  const hint = 'An agent reads this, and a person does not see it.';
  for (const { path: name, text } of files)
    reportHidden(`${offered.name}/${name}`, name, findHiddenText(text ?? ''), hint).forEach(warn);
  const header = headerOf(files.find((file) => file.path === 'SKILL.md')?.text ?? undefined);
  const stated = [header?.license, found.plugin?.manifest.license].find((value) => typeof value === 'string');
  return {
    name: offered.name,
    description: offered.skill?.description ?? '',
    source: from.label,
    module: found.extension ?? found.definition.code,
    path: pathOf(offered),
    licence: stated ?? licenceFileOf(offered.folder) ?? null,
    allowedTools: listedTools(header),
    hasHooks: Boolean(header?.hooks),
    needs: skillsNamedBy(offered, from).map(({ name }) => name),
    files,
  };
}
