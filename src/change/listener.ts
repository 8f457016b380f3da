import type { Warn } from '../files/errors.js';

/** How a run talks to whoever started it. */
export interface Listener {
  warn: Warn;
  signal?: AbortSignal;
  /** Called before each slow step. */
  onProgress?(message: string): void;
}
