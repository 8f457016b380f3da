import type { Warn } from '../../files/errors.js';
import { isTable, type KeyPath, type Table, tableAt, valueAt } from '../../files/values.js';
import type { Config } from '../config/read-config.js';
import type { Layer } from '../layers/layers.js';
import { keyText } from '../layers/line-finder.js';
import { mergeLayers } from '../layers/merge.js';
import { checkShape } from './check-shape.js';
import { type MistakeReporter, reporter, reportMisspelt } from './layer-check.js';
import { lookalike } from './lookalike.js';

const isAnswers = ({ layer }: Layer): boolean => layer === 'team-answers' || layer === 'user-answers';

/** The table in which a key that stands at `path` would be read. */
function rightPlace(answers: Table, path: KeyPath): KeyPath | undefined {
  const key = String(path.at(-1));
  const modules = tableAt(answers, ['modules']);
  const owners = [...modules.keys()].map((code) => ['modules', code]);
  const has = (section: KeyPath) => valueAt(answers, [...section, key]) !== undefined;
  if (path.length === 1) return [['core'], ['modules'], ['agents'], ...owners].find(has);
  // A module's own value hides one of that name in core.
  return path.length === 2 && path[0] === 'core' ? owners.find(has) : undefined;
}

function checkTable(report: MistakeReporter, answers: Table, override: Table, path: KeyPath): void {
  const known = tableAt(answers, path);
  // A module's table may give that module its own value for one of core's keys.
  const inherited = path.length === 2 && path[0] === 'modules' ? tableAt(answers, ['core']).keys() : [];
  const real = [...known.keys(), ...inherited, ...(path.length ? [] : ['core', 'modules', 'agents', 'policy'])];
  for (const [key, value] of tableAt(override, path)) {
    const here = [...path, key];
    const base = known.get(key);
    if (base !== undefined) checkShape(report, here, base, value);
    if (isTable(base) && isTable(value)) checkTable(report, answers, override, here);
    if (real.includes(key)) continue;
    const place = keyText(here) === 'modules.core' ? [] : rightPlace(answers, here);
    const meant = lookalike(key, real);
    if (place) {
      const hint = isTable(value)
        ? `Write the header as [${keyText([...place, key])}].`
        : `Move it below [${keyText(place)}].`;
      report(here, 'misplaced-key', `"${key}" has no effect here`, hint);
    } else if (meant) {
      reportMisspelt(report, here, meant);
    }
  }
}

/** Warns of misspelt and misplaced keys in the configuration's overrides. The answer files say which keys are real. */
export function checkConfig({ layers }: Config, warn: Warn): void {
  const answers = mergeLayers(layers.filter(isAnswers));
  for (const layer of layers) if (!isAnswers(layer)) checkTable(reporter(layer, warn), answers, layer.table, []);
}
