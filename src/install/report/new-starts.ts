import type { Lock } from '../../project/lock/lock.js';
import type { Review } from './review.js';

function startsIn(lock: Lock | undefined): Review['starts'] {
  return (lock?.modules ?? []).flatMap(({ code, plugin }) =>
    Object.entries(plugin?.parts ?? {}).flatMap(([part, { kind, starts = [] }]) =>
      // On one line, so that no command can pass for several or push another off the screen.
      starts.map((command) => ({ module: code, part, kind, command: command.replace(/\r?\n/g, '\\n') })),
    ),
  );
}

/** Each command and address that starts by itself in `lock`, and did not before. */
export function newStarts(before: Lock | undefined, lock: Lock): Review['starts'] {
  const known = new Set(startsIn(before).map((start) => JSON.stringify(start)));
  return startsIn(lock).filter((start) => !known.has(JSON.stringify(start)));
}
