import { rmSync } from 'node:fs';
import path from 'node:path';
import { BmadError } from '../files/errors.js';
import { suggest } from '../files/nearest.js';
import { windowsNameProblem } from '../files/paths.js';
import { isFile, listFolder } from '../files/probe.js';
import { readText } from '../files/read-text.js';
import { writeFileAtomically } from '../files/write-file.js';
import { CUSTOM } from '../project/layout.js';
import { parseTemplate, requireTemplate } from './template/parse-template.js';
import type { Workspace } from './workspace.js';

export type ShelfKind = 'template' | 'context';

export interface ShelfItem {
  kind: ShelfKind;
  name: string;
  path: string;
}

const folderOf = (kind: ShelfKind, { root }: Workspace): string => path.join(root, CUSTOM, `${kind}s`);

/** The named templates or contexts of a project. A name is its file's, without the extension. */
export function listShelf(kind: ShelfKind, workspace: Workspace): ShelfItem[] {
  const folder = folderOf(kind, workspace);
  return listFolder(folder)
    .map(({ name }) => ({ kind, name: path.parse(name).name, path: path.join(folder, name) }))
    .filter((item) => !item.name.startsWith('.') && isFile(item.path));
}

export function findOnShelf(kind: ShelfKind, name: string, workspace: Workspace): ShelfItem | undefined {
  const items = listShelf(kind, workspace);
  return items.find((item) => path.basename(item.path) === name) ?? items.find((item) => item.name === name);
}

export function notOnShelf(kind: ShelfKind, name: string, workspace: Workspace) {
  const names = listShelf(kind, workspace).map((item) => item.name);
  const add = `Add it with \`bmad doc add FILE --name ${name}${kind === 'context' ? ' --context' : ''}\`.`;
  return {
    code: `no-such-${kind}`,
    message: `there is no ${kind} "${name}" in ${CUSTOM}/${kind}s`,
    hint: suggest(name, names, add),
  };
}

/** Without `kind`, the name must be a template's or a context's and not both. */
export function requireOnShelf(kind: ShelfKind | undefined, name: string, workspace: Workspace): ShelfItem {
  const kinds: ShelfKind[] = kind ? [kind] : ['template', 'context'];
  const [item, other] = kinds.flatMap((one) => findOnShelf(one, name, workspace) ?? []);
  if (!item) throw new BmadError(notOnShelf(kind ?? 'template', name, workspace));
  if (!other) return item;
  const message = `"${name}" is both a template and a context`;
  throw new BmadError({ code: 'ambiguous-name', message, hint: 'Add --template or --context.' });
}

export function addToShelf(
  kind: ShelfKind,
  file: string,
  options: { name?: string; force?: boolean },
  workspace: Workspace,
): ShelfItem {
  const { name = path.parse(file).name, force } = options;
  if (!/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u.test(name) || windowsNameProblem(name)) {
    const hint = 'Give a --name of letters, digits, hyphens and underscores.';
    throw new BmadError({ code: 'bad-name', message: `"${name}" cannot be the name of a ${kind}`, hint });
  }
  const text = readText(file, workspace.warn);
  const isYaml = kind === 'template' && requireTemplate(parseTemplate(text, file)).dialect === 'sections';
  const present = listShelf(kind, workspace).find((item) => item.name.toLowerCase() === name.toLowerCase());
  if (present && !force) {
    const hint = 'Choose another --name, or replace it with --force.';
    throw new BmadError({
      code: 'exists',
      file: present.path,
      message: `there is a ${kind} "${present.name}" already`,
      hint,
    });
  }
  const extension = kind === 'context' ? path.extname(file) || '.md' : isYaml ? '.yaml' : '.md';
  const item = {
    kind,
    name: present?.name ?? name,
    path: path.join(folderOf(kind, workspace), (present?.name ?? name) + extension),
  };
  writeFileAtomically(item.path, text);
  if (present && present.path.toLowerCase() !== item.path.toLowerCase()) rmSync(present.path);
  return item;
}

export function removeFromShelf(kind: ShelfKind | undefined, name: string, workspace: Workspace): ShelfItem {
  const item = requireOnShelf(kind, name, workspace);
  rmSync(item.path);
  return item;
}
