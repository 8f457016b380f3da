// Installers that keep no lock in the project, but leave the source in the skill's own files.
import path from 'node:path';
import { ignoreWarnings } from '../../../../files/errors.js';
import { readTomlIfPresent } from '../../../../files/formats/read-toml.js';
import { isFile } from '../../../../files/probe.js';
import { readText } from '../../../../files/read-text.js';
import { isRecord, valueAt } from '../../../../files/values.js';
import { bmodSource } from '../../../../modules/bmod/bmod-source.js';
import { chooseSkillName } from '../../../../modules/read-skill.js';
import { ifReadable } from '../../installed/installed-definition.js';
import type { ForeignSkill } from './foreign-skill.js';
import { parsePage } from './skill-page.js';

type Marks = Omit<ForeignSkill, 'name'>;

/** `--from-local` records the skill's own folder. Skills that lie together in a `skills` folder get that as one source. */
function localOrigin(folder: string): Pick<Marks, 'address' | 'folder'> {
  const [, address, below] = /^(.*[\\/]skills)[\\/]([^\\/]+(?:[\\/][^\\/]+)?)$/.exec(folder) ?? [];
  return address && below ? { address, folder: below.replaceAll('\\', '/') } : { address: folder, folder: '' };
}

export function ghSkillMarks(metadata: unknown): Marks | undefined {
  const text = (key: string) => {
    const value = isRecord(metadata) ? metadata[key] : undefined;
    return typeof value === 'string' && value ? value : undefined;
  };
  const [repository, owner, folder] = [text('github-repo'), text('github-owner'), text('github-path')];
  const local = text('local-path');
  if (local && !repository) return { installer: 'gh skill', ...localOrigin(local) };
  if (!repository || folder === undefined) return undefined;
  const url = repository.includes(':') ? repository : `https://github.com/${owner ? `${owner}/` : ''}${repository}`;
  // Without --pin, gh follows the latest release, and `github-ref` only says which one that was.
  const ref = text('github-pinned') === undefined ? undefined : (text('github-ref') ?? text('github-pinned'));
  const shortRef = (name: string) => name.replace(/^refs\/(heads|tags)\//, '');
  const release = ref ? undefined : /^refs\/tags\/(.+)/.exec(text('github-ref') ?? '')?.[1];
  return {
    installer: 'gh skill',
    address: ref ? `${url}#${shortRef(ref)}` : url,
    folder: folder === '.' ? '' : folder,
    tree: text('github-tree-sha'),
    release,
  };
}

function bmodMarks(folder: string): Marks | undefined {
  const table = readTomlIfPresent(path.join(folder, 'bmod.toml'), ignoreWarnings)?.table;
  const declared = valueAt(table, ['bmod', 'update_source']) ?? valueAt(table, ['skill', 'source']);
  if (typeof declared !== 'string') return undefined;
  const source = bmodSource(declared);
  return { installer: 'BMAD-METHOD 7', address: source?.repository ?? source?.address };
}

/** Where the skill in `folder` says that it came from. */
export function readOwnMarks(folder: string): ForeignSkill | undefined {
  const file = path.join(folder, 'SKILL.md');
  if (!isFile(file)) return undefined;
  const text = ifReadable(() => readText(file, ignoreWarnings)) ?? '';
  const { name: declared, metadata } = (/github-repo|local-path/.test(text) && parsePage(text)?.data) || {};
  const byGh = ghSkillMarks(metadata);
  const marks = byGh ?? ifReadable(() => bmodMarks(folder));
  // `gh skill` names the folder after the one in the source, which need not be the skill's name.
  const name = (byGh && chooseSkillName(String(declared ?? ''), path.basename(folder))) || path.basename(folder);
  return marks && { ...marks, name };
}
