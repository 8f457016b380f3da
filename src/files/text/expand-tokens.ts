const ROOT = '{project-root}';

/** `{project-root}/{output_folder}` must not hold the root twice when the variable has it already. */
function collapseRoot(text: string): string {
  return text.replace(/(?:\{project-root\}[\\/])+(?=\{project-root\})/g, '');
}

/**
 * Replaces each `{name}` that `lookup` knows, and the tokens inside its value. Unknown tokens, circular ones and
 * `{{doubled}}` ones stay as they are. `{project-root}` is replaced last, if `lookup` knows it.
 */
export function expandTokens(text: string, lookup: (name: string) => string | undefined): string {
  const expand = (part: string, open: string[]): string =>
    part.replace(/(?<!\{)\{([\w.-]+)\}/g, (token, name: string) => {
      const value = token === ROOT || open.includes(name) ? undefined : lookup(name);
      return value === undefined ? token : expand(value, [...open, name]);
    });
  const root = lookup('project-root') ?? ROOT;
  return collapseRoot(expand(text, [])).replaceAll(ROOT, () => root);
}
