import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { stringify } from 'smol-toml';
import { BmadError, ignoreWarnings, type Warn } from '../../files/errors.js';
import { refuseConflict } from '../../files/find-conflict.js';
import { isInside, relativePath } from '../../files/paths.js';
import { isFile } from '../../files/probe.js';
import { decodeText } from '../../files/read-text.js';
import { type Table, toPlain } from '../../files/values.js';
import { writeFileAtomically } from '../../files/write-file.js';
import { readConfig } from '../../overrides/config/read-config.js';
import { isPersonalLayer } from '../../overrides/layers/layers.js';
import { mergeLayers } from '../../overrides/layers/merge.js';
import { locateSkill } from '../../overrides/locate-skill.js';
import { TEAM_ANSWERS } from '../../project/layout.js';
import { REGISTER_SCRIPT } from '../new/module-texts.js';
import { isForMaintainers, reachedFiles, readTextUnlessBinary } from '../skill-text.js';
import { type BundleFile, formatBundle } from './format-bundle.js';
import { gatherProjectFiles } from './gather-project-files.js';
import { type BundledSkill, type BundleOptions, gatherSkills } from './gather-skills.js';
import { leaveOutPersonal } from './leave-out-personal.js';

const MAX_BINARY_BYTES = 256 * 1024;

export interface Bundle {
  xml: string;
  skills: string[];
  /** The id of each file in it. */
  files: string[];
}

const tomlText = (table: Table): string => stringify(toPlain(table) as Record<string, unknown>);

function readBundleFile(id: string, file: string, warn: Warn): BundleFile[] {
  const text = readTextUnlessBinary(file);
  if (file.endsWith('.md')) refuseConflict(text, file);
  if (text !== undefined) return [{ id, text }];
  if (statSync(file).size <= MAX_BINARY_BYTES) return [{ id, text: readFileSync(file, 'base64'), encoding: 'base64' }];
  const message = 'this file is left out of the bundle: it is binary and over 256 KB, or over 8 MB';
  warn({ code: 'bundle-incomplete', file, message, hint: 'Attach it to the chat if it is needed.' });
  return [];
}

function readSkillFile(id: string, { folder, replaced }: BundledSkill, name: string, warn: Warn): BundleFile[] {
  const { from, text, bytes } = replaced?.get(name) ?? { from: path.join(folder, name) };
  if (name.endsWith('.md')) refuseConflict(text, path.join(folder, name));
  if (text !== undefined) return [{ id, text: decodeText(Buffer.from(text), name, ignoreWarnings) }];
  return from ? readBundleFile(id, from, warn) : [{ id, text: bytes?.toString('base64') ?? '', encoding: 'base64' }];
}

/** One XML text with the skills, the skills that they call, their resolved customization and the files they need. */
export async function bundleSkills(names: string[], options: BundleOptions, warn: Warn): Promise<Bundle> {
  const asked = names.map((name) => locateSkill(name, options.projectRoot));
  const root = asked[0]?.projectRoot;
  const layers = root ? readConfig(root, warn).layers : [];
  const config = mergeLayers(layers.filter((layer) => options.user || !isPersonalLayer(layer)));
  const skills: BundledSkill[] = [];
  for (const skill of gatherSkills(asked, options, warn))
    skills.push(options.user ? skill : await leaveOutPersonal(skill, warn));

  const files = new Map<string, BundleFile>();
  const add = (...added: BundleFile[]) => {
    for (const file of added) if (!files.has(file.id)) files.set(file.id, file);
  };
  const settings = new Map([...config].filter(([key]) => key !== 'agents'));
  for (const skill of skills) {
    const reached = reachedFiles(skill.texts);
    for (const name of new Set(['SKILL.md', ...skill.texts.keys()])) {
      const id = `skills/${skill.name}/${name}`;
      if (name === 'customize.toml') add({ id, text: tomlText(skill.values) });
      else if (name === REGISTER_SCRIPT)
        add({ id, text: '// A chat has no project to register in. Take the status as "ready".\n' });
      else if (reached.has(name) || !isForMaintainers(name)) add(...readSkillFile(id, skill, name, warn));
    }
  }
  add({ id: `project/${TEAM_ANSWERS}`, text: tomlText(settings) });
  const outside: string[] = [];
  for (const file of new Set(skills.flatMap((skill) => gatherProjectFiles(skill, config, warn)))) {
    const base = root ?? process.cwd();
    const id = isInside(base, file)
      ? `project/${relativePath(base, file)}`
      : `personal/${outside.push(file)}/${path.basename(file)}`;
    add(...readBundleFile(id, file, warn));
  }
  const first = [...new Set(asked.map(({ name }) => name))];
  return {
    xml: formatBundle(first, [...files.values()]),
    skills: skills.map(({ name }) => name),
    files: [...files.keys()],
  };
}

export function saveBundle(file: string, xml: string): void {
  const present = isFile(file) ? readFileSync(file, 'latin1') : '';
  if (present && !/^<\?xml.*\s+<bundle /.test(present)) {
    const hint = 'Give --out another name, or delete the file.';
    throw new BmadError({ code: 'already-exists', file, message: 'this file exists and is not a bundle', hint });
  }
  writeFileAtomically(file, xml);
}
