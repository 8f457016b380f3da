// The one account of what became of a skill's items. A run makes it from the finished files and puts it on record, in
// the lock or the receipt. The next run, `doctor` and `--explain` read it from there.
//
// A code on record is a state, and perhaps a short hash after a colon:
//   in, in-word         applied, at whole words or inside one. The hash is of the headings above its text.
//   covered, stranded   not in the file. The hash is the digest of the item that is to blame.
//   whole               applied at whole words by a release before 0.3, as far as the installed text shows.
//   unfit               a shared item that has never fitted this skill, which is no fault.
import { isDeepStrictEqual } from 'node:util';
import { sha256 } from '../../files/content.js';
import type { Diagnostic } from '../../files/errors.js';
import { describePosition, positionKey } from '../../files/text/outline.js';
import { groupBy } from '../../files/values.js';
import type { OverrideRecord } from '../../project/lock/override-record.js';
import { isPersonalLayer } from '../layers/layers.js';
import { quote } from './apply-item.js';
import { describeItem } from './describe-items.js';
import { asLf, offsetsOf, wordCutAt } from './edit-text.js';
import type { InFile, Lost, Outcome } from './outcome.js';
import type { Rendering } from './render-skill.js';
import { type ItemOf, itemDigest, type OverrideItem, overrideDigest } from './skill-override.js';

type State = 'in' | 'in-word' | 'whole' | 'covered' | 'stranded' | 'unfit';

/** What a record says of an item. Nothing for one that is new, or that a release before 0.3 applied. */
export function onRecord(record: OverrideRecord | undefined, item: OverrideItem): { state?: State; hash?: string } {
  const digest = itemDigest(item);
  const [state, hash] = record?.outcomes?.[digest]?.split(':') ?? [];
  return { state: record?.stranded?.includes(digest) ? 'stranded' : (state as State | undefined), hash };
}

const isIn = (state: State | undefined): boolean => state === 'in' || state === 'in-word';

/** An anchor that has come to lie inside a word means something else now. One that always did goes on working. */
export const mayCutWords =
  (...records: (OverrideRecord | undefined)[]) =>
  (item: OverrideItem): boolean =>
    records.every((record) => !['in', 'whole', 'stranded'].includes(onRecord(record, item).state ?? ''));

/** Whether the item's text stands in `installed`, and only where its anchor would have been whole words. */
function wasWholeWords({ find, with: written }: ItemOf<'replace'>, installed: string): boolean {
  const offsets = written ? offsetsOf(installed, written) : [];
  return (
    offsets.length > 0 &&
    offsets.every((at) => {
      const above = installed.slice(Math.max(0, at - 2), at);
      const former = above + find + installed.slice(at + written.length, at + written.length + 2);
      return !wordCutAt(former, above.length) && !wordCutAt(former, above.length + find.length);
    })
  );
}

/** A record that has no outcomes, with what the installed files say of the anchors. */
export function withOldAnchors(
  record: OverrideRecord,
  items: OverrideItem[],
  installedText: (path: string) => string | undefined,
): OverrideRecord {
  const whole = items.filter(
    (item) => item.kind === 'replace' && !item.shared && wasWholeWords(item, asLf(installedText(item.path) ?? '')),
  );
  return whole.length
    ? { ...record, outcomes: Object.fromEntries(whole.map((item) => [itemDigest(item), 'whole'])) }
    : record;
}

const positionHash = ({ position }: InFile) => position && sha256(positionKey(position)).slice(0, 8);

export interface Account {
  record: OverrideRecord;
  /** The items that are not in the file, and should be. */
  lost: Lost[];
  applied: InFile[];
  replaced: Rendering['replaced'];
}

/** `renderings` are those of `items` on each build of one skill. An item must be in them all, unless it is shared. */
export function accountFor(
  items: OverrideItem[],
  renderings: Rendering[],
  before: OverrideRecord | undefined,
): Account {
  const replaced = renderings[0]?.replaced ?? [];
  const [lost, applied] = [[] as Lost[], [] as InFile[]];
  const codes: Record<string, string> = {};
  const put = (item: OverrideItem, state: State, hash?: string) => {
    codes[itemDigest(item)] = hash ? `${state}:${hash}` : state;
  };
  for (const [item, outcomes] of groupBy(
    renderings.flatMap((one) => one.outcomes),
    (outcome) => outcome.item,
  )) {
    const hasAnchor = item.kind === 'replace' || item.kind === 'section';
    const fitting = outcomes.filter((outcome): outcome is InFile => outcome.state === 'applied');
    const mayMiss =
      item.shared && hasAnchor && (fitting.length > 0 || (onRecord(before, item).state ?? 'unfit') === 'unfit');
    const fault = outcomes.find((outcome): outcome is Lost => isFault(outcome, mayMiss));
    const inFile = fitting.find(({ inWord }) => inWord) ?? fitting[0];
    if (fault) {
      lost.push(fault);
      put(item, fault.state, fault.by && itemDigest(fault.by));
    } else if (inFile) {
      applied.push(inFile);
      if (hasAnchor || inFile.position) put(item, inFile.inWord ? 'in-word' : 'in', positionHash(inFile));
    } else {
      put(item, 'unfit');
    }
  }
  const stranded = [...new Set(lost.flatMap(({ state, item }) => (state === 'stranded' ? itemDigest(item) : [])))];
  const record: OverrideRecord = {
    digest: overrideDigest(items) as string,
    stranded: stranded.length ? stranded.sort() : undefined,
    replaced: replaced.length ? Object.fromEntries(replaced.map(({ key, hash }) => [key, hash])) : undefined,
    outcomes: Object.keys(codes).length ? codes : undefined,
  };
  return { record, lost, applied, replaced };
}

/**
 * The account of one person's copy. It has the team's items only where a personal one has changed their outcome. Its
 * `before` is what to hold it against: this person's last record, and else the team's copy.
 */
export function personalAccount(
  items: OverrideItem[],
  renderings: Rendering[],
  team: OverrideRecord | undefined,
  last: OverrideRecord | undefined,
): Account & { before: OverrideRecord } {
  const before = { digest: '', ...last, outcomes: { ...team?.outcomes, ...last?.outcomes } };
  const whole = accountFor(items, renderings, before);
  const differs = ({ item }: Outcome) =>
    isPersonalLayer(item) || !isDeepStrictEqual(onRecord(whole.record, item), onRecord(team, item));
  const own = renderings.map((rendering) => ({ ...rendering, outcomes: rendering.outcomes.filter(differs) }));
  return { ...accountFor(items, own, before), before };
}

/** A shared item that another item has robbed of its anchor would have fitted. */
const isFault = (outcome: Outcome, mayMiss: boolean | undefined): boolean =>
  outcome.state === 'covered' || (outcome.state === 'stranded' && (!mayMiss || outcome.by !== undefined));

/**
 * Whether a loss stops a run that has no `--force`. A stranded item does until someone has accepted it. A covered one
 * does if the source alone has brought that about: whoever writes one item over another is only told.
 */
export function stopsRun({ state, item }: Lost, now: OverrideRecord, before: OverrideRecord | undefined): boolean {
  const was = onRecord(before, item).state;
  return state === 'stranded' ? was !== 'stranded' : isIn(was) && before?.digest === now.digest;
}

/** A stranded item is named in each run, with the nearest text, which only a run can find. */
export const isNews = ({ state, item }: Lost, before: OverrideRecord | undefined): boolean =>
  state === 'stranded' || onRecord(before, item).state !== 'covered';

function noteOn(skill: string, outcome: InFile, before: OverrideRecord | undefined): Diagnostic[] {
  const { item, position, inWord } = outcome;
  const [was, at] = [onRecord(before, item), { file: item.file, line: item.line }];
  if (inWord && was.state !== 'in-word') {
    const message = `in ${skill}, ${describeItem(item)} changes only a part of the word ${quote(inWord)}`;
    return [{ code: 'override-in-word', ...at, message, hint: 'If that is not meant, give whole words as find.' }];
  }
  if (!position || !isIn(was.state) || was.hash === positionHash(outcome)) return [];
  const message = `in ${skill}, the text of ${describeItem(item)} now stands ${describePosition(position)}`;
  const hint = `Check that it still means the same there. To tie it to a heading, move it with \`bmad customize ${skill} --edit\`.`;
  return [{ code: 'override-moved-text', ...at, message, hint }];
}

/** What has changed around the items that are in the file. Each is said once. */
export function notesOn(
  skill: string,
  { applied, replaced }: Account,
  before: OverrideRecord | undefined,
): Diagnostic[] {
  // Whoever replaces a whole file or section does not see what its author changes there.
  const hidden = replaced.flatMap(({ item, key, hash }) => {
    if ((before?.replaced?.[key] ?? hash) === hash) return [];
    const what = item.kind === 'section' ? `the section "${item.heading}" of ${item.path}` : item.path;
    const message = `the source of ${skill} has changed ${what}, which this override replaces whole`;
    const hint = `See what you miss with \`bmad diff ${skill} --source\`.`;
    return { code: 'override-hides-change', file: item.file, line: item.line, message, hint };
  });
  return [...hidden, ...applied.flatMap((outcome) => noteOn(skill, outcome, before))];
}

/** An item of a shared file, in one of the skills that the file applies to. */
export interface SharedUse {
  item: OverrideItem;
  record: OverrideRecord | undefined;
}

/** The shared items that fit none of their skills, each with all its uses. */
export function fittingNowhere<Use extends SharedUse>(uses: readonly Use[]): { problem: Diagnostic; uses: Use[] }[] {
  const byItem = groupBy(
    uses.filter(({ item }) => item.shared),
    ({ item }) => `${item.file} ${itemDigest(item)}`,
  );
  return [...byItem.values()].flatMap((all) => {
    if (!all.every(({ item, record }) => onRecord(record, item).state === 'unfit')) return [];
    const { item } = all[0] as Use;
    const message = `this shared override is stranded: ${describeItem(item)} fits no skill that it applies to`;
    const hint = `A skill must have its ${item.kind === 'replace' ? 'text once, as whole words' : 'heading once'}. Mend the item or applies_to.`;
    return { problem: { code: 'override-stranded', file: item.file, line: item.line, message, hint }, uses: all };
  });
}
