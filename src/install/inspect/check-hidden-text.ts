import path from 'node:path';
import type { Content } from '../../files/content.js';
import { BmadError, type Diagnostic, type Warn } from '../../files/errors.js';
import { findHiddenText, type HiddenText } from '../../files/hidden/find-hidden.js';
import { findInBytes, findInFile, reportHidden } from '../../files/hidden/scan-file.js';
import { packageFolder } from '../../files/package-info.js';
import { LOCK } from '../../project/layout.js';
import { locate } from '../../project/place.js';
import { newStarts } from '../report/new-starts.js';
import type { PlannedInstall } from '../report/planned-install.js';
import { comingPolicy } from './coming-policy.js';

const HINT =
  'An agent reads this, and a person who reviews the file does not see it. Use the skill only if you trust what it says.';

function findIn({ from, text, bytes }: Content): HiddenText[] {
  if (from === undefined || text !== undefined) return findHiddenText(text ?? bytes?.toString() ?? '');
  return bytes ? findInBytes(bytes, from) : findInFile(from);
}

/** The hidden text in what a plan writes from its sources. A file that several tools get is named once. */
export function hiddenTextIn({ place, plan }: PlannedInstall, isAskedFor = (_name: string) => true): Diagnostic[] {
  const bundled = ['dist', 'skills', 'scripts'].map((folder) => path.join(packageFolder(), folder, path.sep));
  const seen = new Set<string>();
  return plan.changes
    .filter(({ name }) => isAskedFor(name))
    .flatMap(({ name, content, shared }) => {
      const key = `${content?.hash} ${name.replace(/^[^/]*\/?[^/]*\/?/, '')}`;
      if (!content || shared || seen.has(key) || bundled.some((folder) => content.from?.startsWith(folder))) return [];
      seen.add(key);
      return reportHidden(locate(place, name), name, findIn(content), HINT);
    });
}

/** Some tools get a server only as an entry in the user's settings, which are not searched. */
function hiddenInCommands({ place, before, lock }: PlannedInstall): Diagnostic[] {
  return newStarts(before.lock, lock).flatMap(({ kind, part, command }) =>
    reportHidden(locate(place, LOCK), LOCK, findHiddenText(command), HINT).map(({ code, message, hint }) => ({
      code,
      message: `the ${kind} ${part}: ${message}`,
      hint,
    })),
  );
}

/** Warns of each place with hidden text and returns them, unless a policy refuses it. */
export function checkHiddenText(planned: PlannedInstall, warn: Warn): Diagnostic[] {
  const found = [...hiddenTextIn(planned), ...hiddenInCommands(planned)];
  const [first] = found;
  if (!first) return [];
  const { place } = planned;
  const rule = comingPolicy(planned, warn).refuseHiddenText;
  found.slice(rule ? 1 : 0).forEach(warn);
  if (!rule) return found;
  const where = `${path.relative(place.root, rule.file)}${rule.line ? `:${rule.line}` : ''}`;
  const hint = `Nothing was changed: ${where} has hidden_text = "refuse". Leave that skill out with --exclude, or ask its author to remove the text.`;
  throw new BmadError({ ...first, code: 'hidden-text-refused', hint });
}
