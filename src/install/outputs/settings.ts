import { type EntryRecord, parseSlot } from '../../change/entries/entry.js';
import { planEntries } from '../../change/entries/plan-entries.js';
import { RUNTIME } from '../../project/layout.js';
import { locate } from '../../project/place.js';
import { allowRuleEntries, CLAUDE_SETTINGS } from '../../targets/claude-permissions.js';
import { SETTINGS_FILES } from '../../targets/plugins/plugin-tools.js';
import { mendSettings } from './mend-settings.js';
import type { Output, OutputInput, Produced } from './output.js';

/** A record that was edited by hand must not reach any other file of the user's. */
const inFiles = (files: readonly string[], record: EntryRecord | undefined): EntryRecord =>
  Object.fromEntries(Object.entries(record ?? {}).filter(([name]) => files.includes(parseSlot(name).file)));

/** The entries that the earlier producers want, in the settings that the team shares. */
export function sharedSettings({ start: { snapshot, records }, intent }: OutputInput, earlier: Produced): Output {
  const [lock, receipt] = [records.lock, records.receipt].map((one) => inFiles(SETTINGS_FILES, one?.owned));
  const inUse = SETTINGS_FILES.filter((file) =>
    Object.keys({ ...lock, ...receipt }).some((name) => parseSlot(name).file === file),
  );
  const pending = mendSettings(snapshot, inUse, { lock, receipt });
  const { files, record, notes } = planEntries(
    snapshot,
    earlier.entries,
    { lock, receipt },
    { ...intent.options, pending },
  );
  const mended = [...pending.keys()].map((name) => ({
    code: 'conflict-mended',
    file: locate(snapshot.place, name),
    message: 'the merge conflict in this file is mended, with the plugins of both sides',
  }));
  return { other: new Map([...pending, ...files]), record, notes: [...mended, ...notes] };
}

/** Claude Code's allow rules hold a path of this machine, so only the receipt has them. */
export function personalSettings({ start: { snapshot, records }, intent }: OutputInput, earlier: Produced): Output {
  const receipt = inFiles([CLAUDE_SETTINGS], records.receipt?.owned);
  const isDue = intent.allowRules || Object.keys(receipt).length > 0;
  const applies = isDue && earlier.wanted.get(RUNTIME)?.content && intent.tools.some(({ id }) => id === 'claude-code');
  const entries = applies ? allowRuleEntries(snapshot.place.root, !intent.allowRules) : [];
  const { files, record, notes } = planEntries(snapshot, entries, { receipt });
  return { other: files, record, notes };
}
