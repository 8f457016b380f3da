import { mendingCommands, type StrandedItem } from '../../../overrides/mend/stranded-item.js';
import type { LockedModule } from '../../../project/lock/lock.js';
import type { PlannedModule } from '../assemble-modules.js';

const revisionsOf = (origin: PlannedModule['origin']): string =>
  [origin, ...(origin.extensions ?? [])].map(({ resolved = '', integrity = '' }) => resolved + integrity).join();

/** The flags with which `customize` gets to the version that this run would install. Nothing if it has none for that. */
export function flagsToReach(
  { origin, definition }: PlannedModule,
  recorded: LockedModule | undefined,
): string[] | undefined {
  if (!recorded) return undefined;
  if (origin.resolved && revisionsOf(origin) === revisionsOf(recorded)) return [];
  if (origin.source === recorded.source && origin.channel === recorded.channel) return ['--update'];
  const pin = origin.pinned && (origin.ref ?? origin.resolved);
  return pin ? ['--update', '--pin', `${definition.code}=${pin}`] : undefined;
}

/** Each command has a line of its own, so that it can be pasted as it is. */
const commandLines = (stranded: StrandedItem, flags: string[] | undefined): string =>
  (flags ? mendingCommands(stranded, flags) : []).map(({ does, command }) => `\n  ${does}:\n    ${command}`).join('');

/** Goes on from a hint. */
export function mendingHint(stranded: StrandedItem, flags: string[] | undefined): string {
  const [{ key, mend, loss }, lines] = [stranded, commandLines(stranded, flags)];
  const setting = `${key}.${loss.item.kind === 'section' ? 'heading' : 'find'}=TEXT`;
  return lines && !mend
    ? `${lines}\n  To give it another place, write --set ${setting} instead of --unset and its key.`
    : lines;
}
