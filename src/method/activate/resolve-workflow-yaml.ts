// Resolves the workflow.yaml of an older module for the skill that wraps it. Only such a skill loads this file.
import path from 'node:path';
import { BmadError, type Warn } from '../../files/errors.js';
import { parseYamlMap } from '../../files/formats/read-yaml.js';
import { isFile, isFolder } from '../../files/probe.js';
import { readText } from '../../files/read-text.js';
import { expandTokens } from '../../files/text/expand-tokens.js';
import { today } from '../../files/today.js';
import { fromPlain, isRecord, type Table } from '../../files/values.js';
import { alternativePaths, modernizePaths, quoteTokenValues } from '../../modules/older/older-paths.js';
import { allConfig, configLookup, type Lookup, withSlashes } from '../../overrides/config/config-tokens.js';
import { BMAD } from '../../project/layout.js';
import { type DiscoveredInput, discoverInputs } from '../documents/discover-inputs.js';

export interface WorkflowFile {
  file: string;
  /** A file, or the steps themselves if the workflow.yaml lists them. */
  instructions?: unknown;
  template?: string;
  checklist?: string;
  variables: Record<string, unknown>;
  inputs?: DiscoveredInput[];
}

export interface WorkflowContext {
  root: string;
  /** The whole merged configuration. */
  values: Table;
  lookup: Lookup;
  /** They win over the workflow's own variables. */
  vars: ReadonlyMap<string, string>;
  warn: Warn;
}

/** Keys that are printed under another name, or that say nothing to whoever runs the workflow. */
const NOT_VARIABLES = `name description author version standalone tags web_bundle config_source variables workflow_yaml
  instructions template validation checklist input_file_patterns`.split(/\s+/);

const readYaml = (file: string, warn: Warn) => parseYamlMap(quoteTokenValues(readText(file, warn)), file);

/** A module's config.yaml is only a view, so its keys come from the merged configuration, with every override. */
function settingsOf(source: string, { root, values, warn }: WorkflowContext): Lookup {
  const code = new RegExp(`/${BMAD}/([\\w-]+)/config\\.ya?ml$`).exec(source)?.[1];
  const merged = configLookup(root, allConfig(values, code));
  const data = !code && isFile(source) ? readYaml(source, warn).data : {};
  return (key) => (Object.hasOwn(data, key) ? String(data[key] ?? '') : merged(key));
}

/** The value of each variable. One that is unknown, or that needs itself, stays as its token. */
function createResolver(raw: Map<string, unknown>, file: string, context: WorkflowContext) {
  const known = new Map<string, string | undefined>();

  function variable(name: string): string | undefined {
    const given = raw.get(name);
    if (given === undefined || typeof given === 'object') return context.lookup(name);
    // While it is being worked out, its name means the configuration's key, as in `user_name: "{user_name}"`.
    if (!known.has(name)) known.set(name, context.lookup(name)).set(name, resolveText(String(given)));
    return known.get(name);
  }

  function setting(token: string, source: string, key: string): string {
    const from = source === 'config_source' ? (variable(source) ?? '') : variable(source);
    if (from === undefined || (from && !/\.ya?ml$/.test(from))) return token;
    const value = settingsOf(from && path.resolve(context.root, from).replaceAll('\\', '/'), context)(key);
    if (value !== undefined) return value;
    const hint = `Ask the user for it, or set it with \`bmad config set\`.`;
    context.warn({ code: 'unknown-key', file, message: `the configuration has no value for ${key}`, hint });
    return `{{${key}}}`;
  }

  function resolveText(text: string): string {
    if (/^system[-_ ]generated$/.test(text)) return today();
    const choices = alternativePaths(text).map((choice) => {
      const withSettings = modernizePaths(choice)
        .replaceAll('{project_root}', '{project-root}')
        .replace(/\{([\w-]+)\}:([\w-]+)/g, setting);
      const filled = withSettings.replace(/\{\{([\w-]+)\}\}/g, (token, name) => variable(name) || token);
      const expanded = expandTokens(filled, (name) => variable(name) || undefined);
      // A variable that has been resolved holds the project's path already.
      const root = withSlashes(context.root);
      return expanded.startsWith(`${root}/${root}`) ? expanded.slice(root.length + 1) : expanded;
    });
    if (choices.length === 1) return choices[0] as string;
    const exists = (choice: string) => [isFile, isFolder].some((is) => is(path.resolve(context.root, choice)));
    return choices.find(exists) ?? `{${choices.join('|')}}`;
  }

  function resolve(value: unknown): unknown {
    if (typeof value === 'string') return resolveText(value);
    if (Array.isArray(value)) return value.map(resolve);
    return isRecord(value)
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolve(item)]))
      : value;
  }
  return { variable, resolve };
}

function findInputs(patterns: unknown, lookup: Lookup, { root, vars, warn }: WorkflowContext): DiscoveredInput[] {
  const inputs = Object.entries(isRecord(patterns) ? patterns : {}).flatMap(([id, entry]) => {
    const { whole, sharded_single, sharded_index, load_strategy, ...rest } = isRecord(entry) ? entry : { whole: entry };
    const sharded = sharded_single ?? (rest as { sharded?: unknown }).sharded ?? sharded_index;
    if (!whole && !sharded) return [];
    const glob = (given: unknown) => (given ? modernizePaths(String(given)) : '');
    const strategy = /^(SELECTIVE_LOAD|INDEX_GUIDED)$/.exec(String(load_strategy))?.[0] ?? 'FULL_LOAD';
    return { id, whole: glob(whole), sharded: glob(sharded), strategy };
  });
  // The author of the workflow is not there to mend its patterns.
  const tell: Warn = (diagnostic) => diagnostic.code !== 'no-selector' && warn(diagnostic);
  return discoverInputs(fromPlain({ inputs }) as Table, { root, lookup, vars, warn: tell });
}

export function resolveWorkflowYaml(given: string, context: WorkflowContext): WorkflowFile {
  const { root, lookup, vars, warn } = context;
  const file = withSlashes(
    path.resolve(root, expandTokens(modernizePaths(vars.get('workflow_yaml') ?? given), lookup)),
  );
  if (!isFile(file)) {
    const hint = 'Check the path. If the workflow belongs to a module, `bmad install` puts its files back.';
    throw new BmadError({ code: 'no-such-workflow', file, message: 'this workflow.yaml does not exist', hint });
  }
  const { data, lineOf } = readYaml(file, warn);
  const folder = path.posix.dirname(file);
  const raw = new Map<string, unknown>([
    ['date', 'system-generated'],
    ...Object.entries({ ...(isRecord(data.variables) && data.variables), ...data }),
    // Where it is, whatever folder its author had in mind.
    ['installed_path', folder],
    ...vars,
  ]);
  const { variable, resolve } = createResolver(raw, file, context);

  function component(...keys: string[]): string | undefined {
    const key = keys.find((name) => typeof raw.get(name) === 'string' && !/^(false|)$/.test(variable(name) ?? ''));
    const value = key && variable(key);
    // A path that waits for an answer is settled by a step.
    if (!key || !value || value.includes('{')) return value;
    const found = [folder, root].map((base) => path.resolve(base, value)).find(isFile);
    const hint = 'Go on without it only if the user agrees.';
    if (!found)
      warn({ code: 'file-missing', file, line: lineOf([key]), message: `its ${key} ${value} does not exist`, hint });
    return found && withSlashes(found);
  }

  const beside = ['instructions.md', 'instructions.xml'].map((name) => `${folder}/${name}`).find(isFile);
  const isListed = typeof data.instructions === 'object' || String(data.instructions).includes('\n');
  const names = [...raw.keys()].filter((name) => !NOT_VARIABLES.includes(name));
  const inputs = findInputs(data.input_file_patterns, (name) => variable(name) || undefined, context);
  return {
    file,
    instructions: (isListed ? resolve(data.instructions) : component('instructions')) ?? beside,
    template: component('template'),
    checklist: component('validation', 'checklist'),
    variables: Object.fromEntries(
      names.map((name) => [name, typeof raw.get(name) === 'string' ? variable(name) : resolve(raw.get(name))]),
    ),
    inputs: inputs.length ? inputs : undefined,
  };
}
