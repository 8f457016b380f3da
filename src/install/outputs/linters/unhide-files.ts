import path from 'node:path';
import type { Diagnostic } from '../../../files/errors.js';
import { ignoreMatcher } from '../../../files/git/ignore-matcher.js';
import { BMAD, isBelow, isLocalName } from '../../../project/layout.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';
import { escapeIgnore } from './footprint.js';
import { isIgnored, type Rules, readIgnoreRules } from './ignore-rules.js';

/** A team ignores these so that they are never committed, whoever brought them. */
const KEPT_OUT =
  /^(\.env(\.(?!example|sample|template).*)?|.*\.(pem|key|p12|pfx|pyc)|node_modules|__pycache__|\.DS_Store)$/;

/** A rule such as `[Ss]cripts` or `**` + `/bin/*` holds in every folder, and so was not written with skills in mind. */
const isGeneral = (line: string): boolean =>
  /^!?(\*\*\/)?[^/]+(\/\*{0,2})?$/.test(line.trim()) && !/bmad|skills/i.test(line);

/** Tells whether a general rule hides an entry, given the name of its folder. Folders' names end in a slash. */
function generalTest(rules: Rules): (parent: string, entry: string) => boolean {
  const general = ignoreMatcher({ ignorecase: true }).add(rules.flatMap(({ lines }) => lines.filter(isGeneral)));
  return (parent, entry) => general.ignores(general.ignores(parent) ? entry : parent + entry);
}

/**
 * The lines for an area's own .gitignore that bring back what general rules hide of the installed `names`. A team
 * that ignores the area as a whole, or skills by a pattern such as `acme-*`, means to.
 */
export function unhideFiles(
  snapshot: Snapshot,
  folder: string,
  names: readonly string[],
): { lines: string[]; notes: Diagnostic[] } {
  const { place } = snapshot;
  const rules = readIgnoreRules(snapshot, folder);
  if (!rules.length) return { lines: [], notes: [] };
  if (isIgnored(rules, locate(place, folder))) {
    const isByChance = folder === BMAD && !rules.some(({ lines }) => lines.some((line) => /_bmad\b(?!-)/.test(line)));
    const message = 'a .gitignore hides this folder, so the lock and the overrides are not committed';
    const note = {
      code: 'install-ignored',
      file: locate(place, folder),
      message,
      hint: `To share them, add "!${BMAD}/" to it.`,
    };
    return { lines: [], notes: isByChance ? [note] : [] };
  }
  const hides = generalTest(rules);
  const byName = generalTest(rules.map((one) => ({ ...one, lines: one.lines.filter((line) => !line.includes('*')) })));
  const hidden = new Set<string>();
  for (const name of names.filter(
    (one) => isBelow(folder, one) && !isLocalName(one) && !/\/\.git(ignore|attributes)$/.test(one),
  )) {
    const steps = name.slice(folder.length + 1).split(/(?<=\/)/);
    const [skill = ''] = steps;
    if (folder !== BMAD && skill.endsWith('/') && hides('-/', skill) && !byName('-/', skill)) continue;
    for (const [at, entry] of steps.entries()) {
      if (hides(steps[at - 1] ?? '-/', entry)) hidden.add(steps.slice(0, at + 1).join(''));
    }
  }
  const isKeptOut = (entry: string) => entry.split('/').some((part) => KEPT_OUT.test(part));
  const all = [...hidden].sort();
  const notes = all
    .filter((entry) => KEPT_OUT.test(path.posix.basename(entry)))
    .map((entry) => ({
      code: 'install-ignored',
      file: locate(place, `${folder}/${entry}`),
      message: 'git ignores this part of the install, so a clone lacks it until `bmad install` runs there',
      hint: 'If it holds no secret, `git add --force` commits it.',
    }));
  return { lines: all.filter((entry) => !isKeptOut(entry)).map((entry) => `!/${escapeIgnore(entry)}`), notes };
}
