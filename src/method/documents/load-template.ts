import { BmadError } from '../../files/errors.js';
import { refuseConflict } from '../../files/find-conflict.js';
import { isFile } from '../../files/probe.js';
import { readText } from '../../files/read-text.js';
import { loadData } from './load-data.js';
import { findOnShelf, notOnShelf } from './shelf.js';
import { type ParsedTemplate, parseTemplate } from './template/parse-template.js';
import { allSections, gapsOf, type Problem, type Template } from './template/template.js';
import { resolveArgument, type Workspace } from './workspace.js';

export interface LoadedTemplate extends ParsedTemplate {
  file: string;
  text: string;
}

/** A file, or the name of one of the project's templates. */
export function locateTemplate(given: string, workspace: Workspace): string {
  const file = resolveArgument(given, workspace);
  if (isFile(file) || /[\\/]/.test(given)) return file;
  const named = findOnShelf('template', given, workspace);
  if (named) return named.path;
  const missing = notOnShelf('template', given, workspace);
  throw new BmadError({ ...missing, message: `${missing.message}, and no file of that name` });
}

export function missingContexts(template: Template, workspace: Workspace): Problem[] {
  const gaps = gapsOf(template.root).filter(({ context }) => context !== undefined);
  const absent = new Set(
    [...new Set(gaps.map(({ context = '' }) => context))].filter((name) => !findOnShelf('context', name, workspace)),
  );
  return gaps
    .filter(({ context = '' }) => absent.delete(context))
    .map(({ context = '', line }) => ({
      level: 'error',
      file: template.file,
      line,
      ...notOnShelf('context', context, workspace),
    }));
}

/** A path with a variable in it can be tried only when a draft starts. */
function unreadableData(template: Template, workspace: Workspace): Problem[] {
  const entries = allSections(template.root).flatMap(({ data }) => data);
  return entries.flatMap((entry): Problem[] => {
    try {
      if (!entry.path.includes('{{')) loadData(entry, entry.path, template, workspace);
      return [];
    } catch (error) {
      if (!(error instanceof BmadError)) throw error;
      return [{ level: 'error', file: template.file, line: entry.line, hint: '', ...error.diagnostic }];
    }
  });
}

/** Reads a template, and checks the contexts and data files that it needs from the project. */
export function loadTemplate(given: string, workspace: Workspace): LoadedTemplate {
  const file = locateTemplate(given, workspace);
  const text = readText(file, workspace.warn);
  refuseConflict(text, file);
  const { template, problems } = parseTemplate(text, file);
  const lacking = template ? [...missingContexts(template, workspace), ...unreadableData(template, workspace)] : [];
  return { file, text, template, problems: [...problems, ...lacking].sort((a, b) => (a.line ?? 0) - (b.line ?? 0)) };
}
