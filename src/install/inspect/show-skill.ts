import { exactText } from '../../files/content.js';
import { BmadError, type Warn } from '../../files/errors.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { findHiddenText } from '../../files/hidden/find-hidden.js';
import { reportHidden } from '../../files/hidden/scan-file.js';
import { filesOf } from '../../modules/collections/offered-skill.js';
import { aboutSource } from '../../sources/about-source.js';
import { licenceFinder } from '../../sources/find-licence.js';
import { type FoundSkill, pathOf } from '../../sources/find-skill.js';
import type { OpenSource } from '../../sources/open-source.js';
import { listedTools } from '../report/review-run.js';
import { isScript } from './is-script.js';
import { nameLicence } from './name-licence.js';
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
  const licence = nameLicence(
    offered.folder?.file('SKILL.md'),
    offered.folder ? licenceFinder(from)(offered.folder.path) : [],
  );
  const ofPlugin = found.plugin?.manifest.license;
  return {
    name: offered.name,
    description: offered.skill?.description ?? '',
    source: from.label,
    module: found.extension ?? found.definition.code,
    path: pathOf(offered),
    licence: licence?.name ?? (typeof ofPlugin === 'string' ? ofPlugin : null),
    allowedTools: listedTools(header),
    hasHooks: Boolean(header?.hooks),
    needs: skillsNamedBy(offered, from).map(({ name }) => name),
    files,
  };
}
