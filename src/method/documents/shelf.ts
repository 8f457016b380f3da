import path from 'node:path';
import { BmadError } from '../../files/errors.js';
import { windowsNameProblem } from '../../files/paths.js';
import { isFile, listFolder } from '../../files/probe.js';
import { readText } from '../../files/read-text.js';
import { suggest } from '../../files/text/nearest.js';
import { removeFile, writeFileAtomically } from '../../files/write-file.js';
import { CUSTOM, homeCustom } from '../../project/layout.js';
import { parseTemplate, requireTemplate } from './template/parse-template.js';
import type { Workspace } from './workspace.js';

export type ShelfKind = 'template' | 'context';

export interface ShelfItem {
  kind: ShelfKind;
  name: string;
  path: string;
  /** A `global` one is in the home folder, and serves every project. */
  scope: Scope;
}

type Scope = 'project' | 'global';

const folderOf = (kind: ShelfKind, scope: Scope, { root }: Workspace): string =>
  path.join(scope === 'global' ? homeCustom() : path.join(root, CUSTOM), `${kind}s`);

/** The named templates or contexts: the project's, then the person's own. A name is its file's, without the extension. */
export function listShelf(kind: ShelfKind, workspace: Workspace, only?: Scope): ShelfItem[] {
  const scopes: Scope[] = only ? [only] : ['project', 'global'];
  return scopes.flatMap((scope) => {
    const folder = folderOf(kind, scope, workspace);
    return listFolder(folder)
      .map(({ name }) => ({ kind, name: path.parse(name).name, path: path.join(folder, name), scope }))
      .filter((item) => !item.name.startsWith('.') && isFile(item.path));
  });
}

export function findOnShelf(kind: ShelfKind, name: string, workspace: Workspace, only?: Scope): ShelfItem | undefined {
  const items = listShelf(kind, workspace, only);
  return items.find((item) => path.basename(item.path) === name) ?? items.find((item) => item.name === name);
}

export function notOnShelf(kind: ShelfKind, name: string, workspace: Workspace) {
  const names = listShelf(kind, workspace).map((item) => item.name);
  const add = `Add it with \`bmad doc add FILE --name ${name}${kind === 'context' ? ' --context' : ''}\`.`;
  return {
    code: `no-such-${kind}`,
    message: `there is no ${kind} "${name}" in ${CUSTOM}/${kind}s or in ${folderOf(kind, 'global', workspace)}`,
    hint: suggest(name, names, add),
  };
}

/** Without `kind`, the name must be a template's or a context's and not both. */
export function requireOnShelf(
  kind: ShelfKind | undefined,
  name: string,
  workspace: Workspace,
  only?: Scope,
): ShelfItem {
  const kinds: ShelfKind[] = kind ? [kind] : ['template', 'context'];
  const found = kinds.flatMap((one) => findOnShelf(one, name, workspace, only) ?? []);
  const [item, other] = found.some(({ scope }) => scope === 'project')
    ? found.filter(({ scope }) => scope === 'project')
    : found;
  if (!item) throw new BmadError(notOnShelf(kind ?? 'template', name, workspace));
  if (!other) return item;
  const message = `"${name}" is both a template and a context`;
  throw new BmadError({ code: 'ambiguous-name', message, hint: 'Add --template or --context.' });
}

export function addToShelf(
  kind: ShelfKind,
  file: string,
  options: { name?: string; force?: boolean; global?: boolean },
  workspace: Workspace,
): ShelfItem {
  const { name = path.parse(file).name, force } = options;
  const scope: Scope = options.global ? 'global' : 'project';
  if (!/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u.test(name) || windowsNameProblem(name)) {
    const hint = 'Give a --name of letters, digits, hyphens and underscores.';
    throw new BmadError({ code: 'bad-name', message: `"${name}" cannot be the name of a ${kind}`, hint });
  }
  const text = readText(file, workspace.warn);
  const isYaml = kind === 'template' && requireTemplate(parseTemplate(text, file)).dialect === 'sections';
  const present = listShelf(kind, workspace, scope).find((item) => item.name.toLowerCase() === name.toLowerCase());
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
    path: path.join(folderOf(kind, scope, workspace), (present?.name ?? name) + extension),
    scope,
  };
  writeFileAtomically(item.path, text);
  if (present && present.path.toLowerCase() !== item.path.toLowerCase()) removeFile(present.path);
  return item;
}

export function removeFromShelf(
  kind: ShelfKind | undefined,
  name: string,
  workspace: Workspace,
  global = false,
): ShelfItem {
  const item = requireOnShelf(kind, name, workspace, global ? 'global' : undefined);
  if (item.scope === 'global' && !global) {
    const message = `"${name}" is in your home folder, where every project uses it`;
    throw new BmadError({ code: `no-such-${item.kind}`, file: item.path, message, hint: 'Add --global to remove it.' });
  }
  removeFile(item.path);
  return item;
}
