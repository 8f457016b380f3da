import { setTimeout } from 'node:timers/promises';
import { type FetchOptions, UnreachableError } from './fetching.js';

const RETRIES = 3;
const LONGEST_PAUSE_SECONDS = 60;

/** Thrown by an attempt whose fault may well pass, such as a 502. `retryAfter` is the server's header of that name. */
export class PassingFault extends Error {
  constructor(
    readonly failure: UnreachableError,
    readonly retryAfter?: string,
  ) {
    super(failure.message);
  }
}

/** The header holds seconds or a date. */
export function secondsToWait(retryAfter = '', now = Date.now()): number {
  const seconds = /^\d+$/.test(retryAfter) ? Number(retryAfter) : Math.ceil((Date.parse(retryAfter) - now) / 1000);
  return Math.max(seconds || 0, 0);
}

function allowedRetries(): number {
  const chosen = process.env.BMAD_RETRIES ?? '';
  return /^\d+$/.test(chosen) ? Number(chosen) : RETRIES;
}

function askedToStayAway({ diagnostic }: UnreachableError, seconds: number): UnreachableError {
  const message = `${diagnostic.message}. It asks for a pause of ${Math.ceil(seconds / 60)} minutes`;
  return new UnreachableError({ hint: 'Try again later.', ...diagnostic, message });
}

/** Makes the same request again after a passing fault. Each pause is twice the last, or as long as the server asks. */
export async function withRetries<Result>(
  label: string,
  { signal, onProgress }: Pick<FetchOptions, 'signal' | 'onProgress'>,
  attempt: () => Promise<Result>,
): Promise<Result> {
  for (let retries = 0; ; retries++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof PassingFault)) throw error;
      const asked = secondsToWait(error.retryAfter);
      if (asked > LONGEST_PAUSE_SECONDS) throw askedToStayAway(error.failure, asked);
      if (retries >= allowedRetries()) throw error.failure;
      const seconds = Math.max(asked, Math.min(2 ** retries, LONGEST_PAUSE_SECONDS));
      onProgress?.(`${label} is busy. Trying again in ${seconds} s`);
      await setTimeout(seconds * 1000, undefined, { signal }).catch(() => signal?.throwIfAborted());
    }
  }
}
