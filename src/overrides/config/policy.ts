import { BmadError, type Warn } from '../../files/errors.js';
import { nearest, suggest } from '../../files/text/nearest.js';
import { isTable, type KeyPath, valueAt } from '../../files/values.js';
import { type Layer, overrideFiles, readLayers } from '../layers/layers.js';
import { lineFinder } from '../layers/line-finder.js';

/** Where a rule is written. */
export interface RulePlace {
  file: string;
  line?: number;
}

export interface AllowList extends RulePlace {
  patterns: string[];
}

/** `[policy]` of every layer. Layers do not merge here: each one's rules hold, so a later layer can only tighten. */
export interface Policy {
  /** A source must fit a pattern of each list. */
  allowSources: AllowList[];
  /** The first layer with `hidden_text = "refuse"`, if one has it. */
  refuseHiddenText?: RulePlace;
  /** The same for `run = "refuse"`, which forbids what starts by itself. */
  refuseRun?: RulePlace;
  /** The skills that no layer can leave out. */
  required: (RulePlace & { skill: string })[];
}

const KEYS = ['allow_sources', 'hidden_text', 'run', 'require'];
const HIDDEN_TEXT = ['warn', 'refuse'];

/** A mistake in a policy is an error, because a rule that is skipped would let in what it was written to keep out. */
function policyOf({ file, text, table }: Pick<Layer, 'file' | 'text' | 'table'>, warn: Warn): Policy {
  const lineOf = lineFinder(text);
  const at = (...path: KeyPath): RulePlace => ({ file, line: lineOf(path) });
  const mistake = (place: RulePlace, message: string, hint: string) =>
    new BmadError({ code: 'bad-policy', ...place, message, hint });
  const elsewhere = [[], ...[...table.keys()].filter((name) => name !== 'policy').map((name) => [name])];
  const stray = elsewhere
    .flatMap((path) =>
      KEYS.flatMap((key) => (key === 'run' && valueAt(table, [...path, key]) !== 'refuse' ? [] : [[...path, key]])),
    )
    .find((path) => valueAt(table, path) !== undefined);
  if (stray) throw mistake(at(...stray), `"${stray.at(-1)}" has no effect here`, 'Move it below [policy].');
  const policy = table.get('policy') ?? new Map();
  if (!isTable(policy)) throw mistake(at('policy'), '"policy" must be a table', 'Write the header as [policy].');

  for (const key of [...policy.keys()].filter((name) => !KEYS.includes(name))) {
    const [meant] = nearest(key, KEYS, 3);
    if (meant) throw mistake(at('policy', key), `[policy] has no key "${key}"`, `Did you mean ${meant}?`);
    const message = `this bmad does not know the rule "${key}", and does not enforce it`;
    warn({ code: 'unknown-rule', ...at('policy', key), message, hint: `It knows ${KEYS.join(', ')}.` });
  }
  const hiddenText = policy.get('hidden_text') ?? 'warn';
  if (typeof hiddenText !== 'string' || !HIDDEN_TEXT.includes(hiddenText))
    throw mistake(
      at('policy', 'hidden_text'),
      'hidden_text must be "warn" or "refuse"',
      suggest(String(hiddenText), HIDDEN_TEXT),
    );
  const run = policy.get('run') ?? 'allow';
  if (run !== 'allow' && run !== 'refuse')
    throw mistake(at('policy', 'run'), 'run must be "allow" or "refuse"', suggest(String(run), ['allow', 'refuse']));
  const patterns = policy.get('allow_sources');
  const isList = Array.isArray(patterns) && patterns.every((pattern) => typeof pattern === 'string' && pattern.trim());
  if (patterns !== undefined && !isList)
    throw mistake(
      at('policy', 'allow_sources'),
      'allow_sources must be a list of patterns',
      'Write it as allow_sources = ["github:acme/*"].',
    );
  const required = policy.get('require') ?? [];
  if (!Array.isArray(required) || required.some((skill) => typeof skill !== 'string'))
    throw mistake(
      at('policy', 'require'),
      'require must be a list of skills',
      'Write it as require = ["security-review"].',
    );
  return {
    required: required.map((skill) => ({ ...at('policy', 'require'), skill: skill as string })),
    allowSources: isList ? [{ ...at('policy', 'allow_sources'), patterns: patterns as string[] }] : [],
    refuseHiddenText: hiddenText === 'refuse' ? at('policy', 'hidden_text') : undefined,
    refuseRun: run === 'refuse' ? at('policy', 'run') : undefined,
  };
}

/** The rules in these `config.toml` files, of which the missing ones are skipped. */
export function readPolicyFiles(files: readonly string[], warn: Warn): Policy {
  return policyIn(
    readLayers(
      files.map((file) => ({ layer: 'team', file })),
      warn,
    ),
    warn,
  );
}

/** The rules in `config.toml` files that are read already, such as those that a plan is about to write. */
export function policyIn(layers: readonly Layer[], warn: Warn): Policy {
  const policies = layers.map((layer) => policyOf(layer, warn));
  return {
    required: policies.flatMap(({ required }) => required),
    allowSources: policies.flatMap(({ allowSources }) => allowSources),
    refuseHiddenText: policies.find(({ refuseHiddenText }) => refuseHiddenText)?.refuseHiddenText,
    refuseRun: policies.find(({ refuseRun }) => refuseRun)?.refuseRun,
  };
}

/** The policy of a project as it is installed. With no project, that of the user's home layer. */
export function readPolicy(root: string | undefined, warn: Warn): Policy {
  return readPolicyFiles(
    overrideFiles(root, 'config').map(({ file }) => file),
    warn,
  );
}
