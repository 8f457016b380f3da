import { BMAD, MANIFESTS, moduleFolder } from '../../project/layout.js';

/** `_bmad/` has been called `bmad/`, `.bmad/` and `{bmad_folder}/`, with or without the root before it. */
export function modernizePaths(text: string): string {
  return text
    .replace(/(?:\{project[-_]root\}\/|(?<![\w/.}-]))(?:[._]?bmad|\{bmad_folder\})\//g, `{project-root}/${BMAD}/`)
    .replaceAll(`/${BMAD}/_cfg/`, `/${MANIFESTS}/`);
}

/** The path inside its module of a file that is named by where it is installed. */
export function insideModule(installed: string, code: string): string | undefined {
  const prefix = `{project-root}/${moduleFolder(code)}/`;
  const modern = modernizePaths(installed);
  return modern.startsWith(prefix) ? modern.slice(prefix.length) : undefined;
}

/** `docs/{a|b}.md` stands for the first of `docs/a.md` and `docs/b.md` that exists. Any other path is a list of one. */
export function alternativePaths(given: string): string[] {
  const opened: number[] = [];
  let bar = -1;
  for (const { 0: mark, index } of given.matchAll(/[{|}]/g)) {
    if (mark === '{') opened.push(index);
    else if (mark === '|') bar = opened.length === 1 ? index : bar;
    else {
      const start = opened.pop() ?? Infinity;
      if (opened.length || bar < start) continue;
      const choices = given.slice(start + 1, index).split('|');
      return choices.map((choice) => given.slice(0, start) + choice.trim() + given.slice(index + 1));
    }
  }
  return [given];
}

/** A workflow.yaml was read by a model, which did not mind `path: {project-root}/x` without quotes. YAML does. */
export const quoteTokenValues = (yaml: string): string =>
  yaml.replace(/^([ \t]*(?:[\w-]+:|-)[ \t]+)(\{\{?[\w-]+\}[^\s"]*)/gm, (_, key, value) => key + JSON.stringify(value));
