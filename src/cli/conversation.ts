import type { Listener } from '../change/listener.js';
import { BmadError, type Diagnostic } from '../files/errors.js';
import { flushWarnings, isTerminal, printWarning, stripControls, warn, writeRaw } from './output.js';
import { countLines, fitWarnings, WARNING_LINES } from './print/fit-warnings.js';

/** Ctrl-C, or "no" to a question. */
export class Cancelled extends BmadError {
  override readonly exitCode = 130;

  constructor() {
    super({ code: 'cancelled', message: 'cancelled', hint: 'Nothing was changed.' });
  }
}

export function canAsk({ yes, json }: { yes?: boolean; json?: boolean }): boolean {
  return !yes && !json && isTerminal(0) && isTerminal(1);
}

export interface Conversation extends Listener {
  /** Each distinct warning so far. */
  warnings: Diagnostic[];
  /** Ends the progress line and prints the warnings that have waited for it. */
  flush(): void;
  /** Runs a trial, whose warnings may not apply to what is done in the end. */
  quietly<Result>(trial: () => Promise<Result>): Promise<Result>;
}

const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';

/** Shows each line of a message with a spinner, in place of the last message. */
function progressLines(): { show(message: string): void; clear(): void } {
  let timer: NodeJS.Timeout | undefined;
  let lines: string[] = [];
  let drawn = 0;
  let frame = 0;
  const draw = () => {
    const { columns, rows } = process.stderr;
    const shown = lines
      .slice(0, (rows || 24) - 1)
      .map((line) => `${FRAMES[frame % FRAMES.length]} ${line.slice(0, (columns || 80) - 4)}`);
    writeRaw(`\r${drawn > 1 ? `\x1b[${drawn - 1}A` : ''}\x1b[J${shown.join('\n')}`, 2);
    drawn = shown.length;
    frame += 1;
  };
  const clear = () => {
    lines = [];
    if (timer) draw();
    clearInterval(timer);
    timer = undefined;
  };
  const show = (message: string) => {
    if (!isTerminal(2) || process.env.TERM === 'dumb') return;
    lines = stripControls(message).split('\n');
    timer ??= setInterval(draw, 80).unref();
    draw();
  };
  return { show, clear };
}

/**
 * Runs `work` with progress on a terminal, its warnings gathered, and Ctrl-C turned into an orderly stop. With
 * `isBrief`, only a screenful of the warnings is printed.
 */
export async function converse<Result>(
  work: (conversation: Conversation) => Promise<Result>,
  { isBrief = false } = {},
): Promise<Result> {
  const controller = new AbortController();
  const stop = () => controller.abort(new Cancelled());
  const progress = progressLines();
  const warnings: Diagnostic[] = [];
  const seen = new Set<string>();
  let flushed = 0;
  let room = isBrief ? WARNING_LINES : Infinity;
  let isQuiet = false;
  const conversation: Conversation = {
    warnings,
    signal: controller.signal,
    onProgress: progress.show,
    warn(diagnostic) {
      if (isQuiet) return;
      const key = JSON.stringify(diagnostic);
      if (!seen.has(key)) warnings.push(diagnostic);
      seen.add(key);
    },
    flush() {
      progress.clear();
      const fitting = flushed < warnings.length ? fitWarnings(warnings.slice(flushed), room) : [];
      flushed = warnings.length;
      room = Math.max(0, room - countLines(fitting));
      fitting.forEach(isBrief ? printWarning : warn);
      flushWarnings();
    },
    quietly(trial) {
      isQuiet = true;
      return trial().finally(() => {
        isQuiet = false;
      });
    },
  };
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const name of signals) process.once(name, stop);
  try {
    return await work(conversation);
  } finally {
    for (const name of signals) process.off(name, stop);
    conversation.flush();
  }
}
