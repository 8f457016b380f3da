// Installers that keep no lock in the project, but leave the source in the skill's own files.
import path from 'node:path';
import { ignoreWarnings } from '../../../../files/errors.js';
import { readTomlIfPresent } from '../../../../files/formats/read-toml.js';
import { isFile } from '../../../../files/probe.js';
import { readText } from '../../../../files/read-text.js';
import { isRecord, valueAt } from '../../../../files/values.js';
import { bmodSource } from '../../../../modules/bmod/bmod-source.js';
import { ifReadable } from '../../installed/installed-definition.js';
import type { ForeignSkill } from './foreign-skill.js';
import { parsePage } from './skill-page.js';

type Marks = Omit<ForeignSkill, 'name'>;

export function ghSkillMarks(metadata: unknown): Marks | undefined {
  const text = (key: string) => {
    const value = isRecord(metadata) ? metadata[key] : undefined;
    return typeof value === 'string' && value ? value : undefined;
  };
  const [repository, owner, folder] = [text('github-repo'), text('github-owner'), text('github-path')];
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
export function readOwnMarks(folder: string): Marks | undefined {
  const file = path.join(folder, 'SKILL.md');
  if (!isFile(file)) return undefined;
  const text = ifReadable(() => readText(file, ignoreWarnings)) ?? '';
  const byGh = text.includes('github-repo') ? ghSkillMarks(parsePage(text)?.data.metadata) : undefined;
  return byGh ?? ifReadable(() => bmodMarks(folder));
}
