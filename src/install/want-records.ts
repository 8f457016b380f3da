import type { Wanted } from '../change/wanted.js';
import { textContent } from '../files/content.js';
import { formatRecord } from '../project/formats.js';
import { LOCK, RECEIPT, TEAM_ANSWERS, TEAM_VIEW } from '../project/layout.js';
import type { Lock } from '../project/lock/lock.js';
import { ignorePersonalOverlays } from './gather/render/find-customized.js';
import type { RenderedInstall, RenderInput } from './gather/render/render-install.js';
import { frozenAnswers, refuseDeparture } from './outputs/frozen.js';
import { makeReceipt } from './outputs/records.js';
import { wantBases } from './plan/keep-bases.js';

const asRecord = (text: string, { request }: RenderInput) => ({
  kind: 'merged' as const,
  content: request.uninstall ? undefined : textContent(text),
});

/** With `--frozen` the lock is not written, and the run fails if it would have to be. `locked` is the one on disk. */
export function wantLock(wanted: Wanted, input: RenderInput, lock: Lock, text: string, locked: Lock | undefined): void {
  const { request, snapshot } = input;
  if (!request.frozen) {
    wanted.set(LOCK, asRecord(text, input));
    return;
  }
  refuseDeparture(snapshot.place, locked, lock);
  if (request.answers?.length && wanted.has(TEAM_ANSWERS)) throw frozenAnswers(snapshot.place);
  // The lock stays as it is, and it holds this view's baseline.
  const isViewAhead = JSON.stringify(lock.teamView) !== JSON.stringify(input.records.lock?.teamView);
  if (isViewAhead && wanted.get(TEAM_VIEW)?.content) wanted.delete(TEAM_VIEW);
}

/** What only this checkout gets. It comes after the lock is made, which must hold nothing of it. */
export function wantLocalState(
  wanted: Wanted,
  input: RenderInput,
  lock: Lock,
  { personalFiles, personal }: RenderedInstall,
): void {
  for (const [name, content] of personalFiles) wanted.set(name, { kind: 'owned', content });
  if (!input.request.uninstall) ignorePersonalOverlays(wanted, input.snapshot);
  const receipt = { ...makeReceipt(lock, wanted, input.records.receipt), personal };
  wanted.set(RECEIPT, asRecord(formatRecord(receipt), input));
  wantBases(wanted, input.snapshot, receipt.files);
}
