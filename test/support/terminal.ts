import { spawnSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { BIN, succeeded } from './sandbox.js';

export const hasProgram = (name) => !spawnSync(name, ['--version']).error;

/** tmux does not run on Windows. `.ci/run` installs it, so that no test is skipped there. */
export const HAS_TERMINAL = hasProgram('tmux');

let started = 0;

/** Runs the built command in a real terminal. */
export const terminal = (folder, args, options) =>
  inTerminal(folder, [process.execPath, BIN, ...args.split(' ')], options);

/** Runs a program on a tmux server of its own. */
export function inTerminal(folder, program, { env } = {}) {
  const socket = `bmad-test-${process.pid}-${started++}`;
  const settings = { env: { LANG: 'C.UTF-8', TMUX: '', ...env } };
  const tmux = (...words) => succeeded(folder.run('tmux', ['-u', '-L', socket, ...words], settings), 'tmux').stdout;
  const script = 'trap : INT; "$@"; echo "[exit $?]"; sleep 600';
  const command = ['sh', '-c', script, 'sh', ...program];
  tmux('-f', '/dev/null', 'new-session', '-d', '-x', '110', '-y', '120', '-c', folder.root, ...command);
  onTestFinished(() => void folder.run('tmux', ['-L', socket, 'kill-server'], settings));

  const screen = () => tmux('capture-pane', '-p', '-J').trimEnd();

  /** Returns the screen once it shows `text`. */
  async function sees(text) {
    for (let tries = 0; tries < 2400; tries++) {
      const shown = screen();
      if (shown.includes(text)) return shown;
      if (/\[exit \d+\]/.test(shown)) break;
      await setTimeout(50);
    }
    throw new Error(`the terminal never showed "${text}":\n${screen()}`);
  }

  /** Keys by their tmux names, such as `Enter`, `Down`, `Space` and `C-c`. Anything else is typed as text. */
  const press = (...keys) => void tmux('send-keys', '--', ...keys);

  return {
    screen,
    sees,
    press,
    /** Waits until `question` is the open prompt, then presses the keys and Enter. */
    async answer(question, ...keys) {
      await sees(`◆  ${question}`);
      press(...keys, 'Enter');
    },
    async exitCode() {
      return Number(/\[exit (\d+)\]/.exec(await sees('[exit '))?.[1]);
    },
  };
}
