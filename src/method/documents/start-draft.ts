import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { holdMutex } from '../../files/hold-mutex.js';
import { isFile, lstatIfPresent, realPath } from '../../files/probe.js';
import { readText } from '../../files/read-text.js';
import { expandTokens } from '../../files/text/expand-tokens.js';
import { nearest } from '../../files/text/nearest.js';
import { today } from '../../files/today.js';
import { writeFileAtomically } from '../../files/write-file.js';
import { coerceVariable } from './draft/coerce-variable.js';
import { bodyMark, type Draft, formatDraft, looksLikeDraft, mutexOf, newFrontMatter } from './draft/draft-file.js';
import { expandSection } from './draft/expand-section.js';
import { rootPosition } from './draft/position.js';
import { loadData } from './load-data.js';
import { loadTemplate } from './load-template.js';
import { fillPath, outputPath } from './output-path.js';
import { rootName } from './template/parse-expression.js';
import { conditionNames, requireTemplate, variableNames } from './template/parse-template.js';
import { allSections } from './template/template.js';
import { resolveArgument, storedPath, type Workspace } from './workspace.js';

export interface StartRequest {
  template: string;
  out?: string;
  vars: ReadonlyMap<string, unknown>;
  inputs: string[];
  /** Nobody is there to answer questions. */
  headless?: boolean;
}

/**
 * `metadata.tier` works anywhere. A bare `tier` works only if a condition reads it, because `{{author}}` or `{{name}}`
 * in the text is about the document, and the metadata is about the template.
 */
function takeMetadata({ template, variables }: Draft, names: ReadonlySet<string>): void {
  const { metadata } = template;
  if (!metadata) return;
  if (names.has('metadata') && !template.variables.has('metadata')) variables.set('metadata', metadata);
  for (const name of conditionNames(template)) {
    const value = Object.hasOwn(metadata, name) ? metadata[name] : null;
    if (value !== null && template.variables.get(name)?.default === undefined) variables.set(name, value);
  }
}

/** Only the names that the template uses are taken from the configuration, so that no other ends up in a commit. */
function gatherVariables(draft: Draft, given: StartRequest['vars'], { lookup, warn }: Workspace): void {
  const names = variableNames(draft.template);
  const { variables: declared, shared } = draft.template;
  const keepRoot = (key: string) => (key === 'project-root' ? undefined : lookup(key));
  for (const name of [...names].filter((used) => !declared.has(used))) {
    if (keepRoot(name) !== undefined)
      draft.variables.set(name, expandTokens(`{${name}}`, keepRoot).replace('{project-root}/', ''));
    // In a slot's form, a date is as likely to be a deadline.
    else if (/^(current_)?date$/.test(name) && shared.has(name)) draft.variables.set(name, today());
  }
  takeMetadata(draft, names);
  for (const [name, value] of given) {
    if (value !== null) draft.variables.set(name, coerceVariable(draft.template, name, value));
    const [meant] = names.has(rootName(name))
      ? []
      : nearest(
          name,
          [...names].filter((other) => !given.has(other)),
        );
    if (meant)
      warn({
        code: 'unused-variable',
        message: `the template has no variable "${name}"`,
        hint: `Did you mean ${meant}?`,
      });
  }
}

function requireVariables(draft: Draft): void {
  const { scope } = rootPosition(draft);
  const missing = [...draft.template.variables.values()].filter(
    ({ name, required }) => required && (scope.get(name) ?? '') === '',
  );
  if (!missing.length) return;
  throw new BmadError({
    code: 'missing-variable',
    file: draft.template.file,
    line: missing[0]?.line,
    message: `this template needs a value for ${missing.map(({ name }) => name).join(', ')}`,
    hint: `Add ${missing.map(({ name }) => `--var ${name}=…`).join(' ')}, or give a file of values with --vars.`,
  });
}

function inputPath(given: string, workspace: Workspace): string {
  const file = resolveArgument(given, workspace);
  if (isFile(file)) return storedPath(file, workspace);
  throw new BmadError({
    code: 'no-such-input',
    file,
    message: 'this input is not a file',
    hint: 'Check the path given as --input.',
  });
}

/** Works out the draft that a request would start, and writes nothing. */
export function planDraft(request: StartRequest, workspace: Workspace): Draft {
  const loaded = loadTemplate(request.template, workspace);
  const template = requireTemplate(loaded);
  for (const problem of loaded.problems) workspace.warn(problem);
  const inputs = request.inputs.map((given) => inputPath(given, workspace));
  const origin: Draft['origin'] = { name: path.basename(loaded.file), text: loaded.text, data: {} };
  const frontMatter = newFrontMatter(template, storedPath(loaded.file, workspace), inputs, request.headless);
  const draft: Draft = {
    file: '',
    template,
    origin,
    inputs,
    variables: new Map(),
    sectionVariables: new Map(),
    frontMatter,
    body: bodyMark([]),
  };

  gatherVariables(draft, request.vars, workspace);
  const root = rootPosition(draft);
  for (const { key, data } of allSections(template.root).filter((section) => section.data.length)) {
    const files = data.map((entry) => loadData(entry, fillPath(entry.path, template, root.scope), template, workspace));
    origin.data = { ...origin.data, [key]: Object.fromEntries(files) };
  }
  requireVariables(draft);
  draft.file = request.out ? resolveArgument(request.out, workspace) : outputPath(template, root.scope, workspace);
  draft.body = expandSection(draft, root);
  return draft;
}

export function holdsDraft(file: string): boolean {
  try {
    return isFile(file) && looksLikeDraft(readText(file, ignoreWarnings));
  } catch (error) {
    if (error instanceof BmadError) return false;
    throw error;
  }
}

/** Writes a planned draft, never over an existing file. */
export async function createDraft(draft: Draft): Promise<void> {
  const { file } = draft;
  const text = formatDraft(draft);
  mkdirSync(path.dirname(file), { recursive: true });
  await holdMutex(mutexOf(realPath(file)), () => {
    if (!lstatIfPresent(file)) return writeFileAtomically(file, text);
    throw new BmadError(
      holdsDraft(file)
        ? {
            code: 'draft-exists',
            file,
            message: 'this draft exists already',
            hint: 'Go on with `bmad doc next`, or choose another --out.',
          }
        : { code: 'exists', file, message: 'this file exists already', hint: 'Move it away, or choose another --out.' },
    );
  });
}
