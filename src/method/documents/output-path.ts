import path from 'node:path';
import { BmadError } from '../../files/errors.js';
import { isInside } from '../../files/paths.js';
import { realPath } from '../../files/probe.js';
import { DEFAULT_OUTPUT } from '../../project/layout.js';
import { type Scope, showParts } from './draft/scope.js';
import { parseText } from './template/parse-text.js';
import { slug, type Template } from './template/template.js';
import { expandPath, type Workspace } from './workspace.js';

const EXTENSIONS = { markdown: '.md', yaml: '.yaml', json: '.json' };

/** A path of the template with its variables filled in. `clean` sees each value. */
export function fillPath(pattern: string, template: Template, scope: Scope, clean = (value: string) => value): string {
  const missing = new Set<string>();
  const pieces = parseText(pattern, 1, () => {}).map((part) => {
    if (part.kind === 'text') return part.text;
    const value = showParts([part], scope);
    if (part.kind === 'value' && value === `{{${part.source}}}`) missing.add(part.name);
    return clean(value);
  });
  if (!missing.size) return pieces.join('');
  throw new BmadError({
    code: 'missing-variable',
    file: template.file,
    message: `the path ${pattern} needs a value for ${[...missing].join(', ')}`,
    hint: `Add ${[...missing].map((name) => `--var ${name}=…`).join(' ')}${pattern === template.filename ? ', or name the file with --out' : ''}.`,
  });
}

/** Where the template says that its document goes. A template may not aim outside the project or its output folders. */
export function outputPath(template: Template, scope: Scope, workspace: Workspace): string {
  const { root, lookup } = workspace;
  const given = template.filename ?? (lookup('output_folder') ? '{output_folder}/' : `${DEFAULT_OUTPUT}/`);
  const pattern = given.endsWith('/') ? given + slug(template.id) : given;
  const inStyle = (value: string) =>
    template.naming
      ? slug(value)
          .toLowerCase()
          .replace(/[-_]/g, template.naming === 'snake' ? '_' : '-')
      : value;
  // `output_folder` and its like are folders. Any other value is one name, which no system may refuse.
  const withFolders = pattern.replace(/\{\{\s*([\w-]+)\s*\}\}(?=[\\/])/g, (token, name) =>
    lookup(name) !== undefined && /root|folder|artifacts|knowledge/.test(name) ? `{${name}}` : token,
  );
  const filled = fillPath(withFolders, template, scope, (value) =>
    inStyle(value).replace(/[<>:"/\\|?*{}\p{Cc}]+/gu, '-'),
  );
  const named = /\.[a-z]\w*$/i.test(filled) ? filled : filled + EXTENSIONS[template.format];
  const file = path.resolve(root, expandPath(named.replaceAll('\\', '/'), workspace));
  const base = path.resolve(root, expandPath(/^\{[\w.-]+\}/.exec(named)?.[0] ?? '.', workspace));
  if ([root, base].some((folder) => isInside(realPath(folder), realPath(file)))) return file;
  const message = `the output file ${filled} is outside the project`;
  throw new BmadError({
    code: 'outside-project',
    file: template.file,
    message,
    hint: 'If you want it there, name it with --out.',
  });
}
