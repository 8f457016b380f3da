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

  async function waitFor(holds, failure) {
    for (let tries = 0; tries < 2400; tries++) {
      const shown = screen();
      if (holds(shown)) return shown;
      if (/\[exit \d+\]/.test(shown)) break;
      await setTimeout(50);
    }
    throw new Error(`the terminal ${failure}:\n${screen()}`);
  }

  /** Returns the screen once it shows `text`. */
  const sees = (text) => waitFor((shown) => shown.includes(text), `never showed "${text}"`);

  /** Keys by their tmux names, such as `Enter`, `Down`, `Space` and `C-c`. Anything else is typed as text. */
  const press = (...keys) => void tmux('send-keys', '--', ...keys);

  return {
    screen,
    sees,
    press,
    /**
     * Waits until `question` is the open prompt, presses the keys and Enter, and waits until it has taken them. Until
     * then it could be mistaken for the next prompt, and an Enter that is pressed between two prompts is lost.
     */
    async answer(question, ...keys) {
      const open = `◆  ${question}`;
      const [above] = (await sees(open)).split(open);
      press(...keys, 'Enter');
      await waitFor((shown) => !shown.startsWith(above + open), `never took the answer to "${question}"`);
    },
    async exitCode() {
      return Number(/\[exit (\d+)\]/.exec(await sees('[exit '))?.[1]);
    },
  };
}
