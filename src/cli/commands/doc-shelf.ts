import { type Command, Option } from 'commander';
import { readText } from '../../files/read-text.js';
import {
  addToShelf,
  listShelf,
  removeFromShelf,
  requireOnShelf,
  type ShelfKind,
} from '../../method/documents/shelf.js';
import { openWorkspace, resolveArgument } from '../../method/documents/workspace.js';
import { type DocOptions, docCommand } from '../doc-support.js';
import { displayPath, print, printJson, printTable, warn } from '../output.js';

interface Options extends DocOptions {
  template?: boolean;
  context?: boolean;
  name?: string;
  force?: boolean;
  global?: boolean;
}

const kindOf = ({ template, context }: Options): ShelfKind | undefined =>
  context ? 'context' : template ? 'template' : undefined;

const scopeOf = ({ global }: Options) => (global ? 'global' : undefined);

function list(options: Options): void {
  const workspace = openWorkspace(options.projectRoot, warn);
  const itemsOf = (kind: ShelfKind) =>
    (kindOf(options) ?? kind) === kind ? listShelf(kind, workspace, scopeOf(options)) : [];
  const [templates, contexts] = [itemsOf('template'), itemsOf('context')];
  if (options.json) printJson({ templates, contexts });
  else if (!templates.length && !contexts.length) print('There are none yet. `bmad doc add FILE` adds one.');
  else printTable([...templates, ...contexts].map(({ kind, name, path }) => [kind, name, displayPath(path)]));
}

function add(file: string, options: Options): void {
  const workspace = openWorkspace(options.projectRoot, warn);
  const item = addToShelf(kindOf(options) ?? 'template', resolveArgument(file, workspace), options, workspace);
  if (options.json) printJson({ status: 'added', ...item });
  else print(`Added the ${item.kind} "${item.name}" as ${displayPath(item.path)}.`);
}

function show(name: string, options: Options): void {
  const item = requireOnShelf(kindOf(options), name, openWorkspace(options.projectRoot, warn), scopeOf(options));
  const text = readText(item.path, warn);
  if (options.json) printJson({ ...item, text });
  else print(text.trimEnd());
}

function remove(name: string, options: Options): void {
  const item = removeFromShelf(kindOf(options), name, openWorkspace(options.projectRoot, warn), options.global);
  if (options.json) printJson({ status: 'removed', ...item });
  else print(`Removed the ${item.kind} "${item.name}".`);
}

export function defineShelf(doc: Command): void {
  const shelfCommand = (usage: string, summary: string, ...examples: string[]) =>
    docCommand(doc, usage, summary, ...examples)
      .option('-g, --global', 'in your home folder, for every project')
      .option('--template', 'a template')
      .addOption(new Option('--context', 'a context').conflicts('template'));
  shelfCommand('list', 'List the named templates and contexts', 'bmad doc list').action(list);
  shelfCommand(
    'add <file>',
    'Keep a template or a context under a name',
    'bmad doc add prd.yaml',
    'bmad doc add voice.md --context',
  )
    .option('--name <name>', "its name (default: the file's)")
    .option('--force', 'replace one of the same name')
    .action(add);
  shelfCommand('show <name>', 'Print a named template or context', 'bmad doc show prd').action(show);
  shelfCommand('remove <name>', 'Delete a named template or context', 'bmad doc remove prd').action(remove);
}
