// Runs the built wizard in tmux, and saves its screen as docs/wizard.svg.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import fs from 'fs-extra';
import { freshFolder } from './bench/measure.mjs';

const CHECKOUT = fileURLToPath(new URL('..', import.meta.url));
const [COLUMNS, CELL, LINE, MARGIN] = [92, 8.4, 18, 16];
const COLOURS = { 31: '#ff7b72', 32: '#7ee787', 33: '#e3b341', 34: '#79c0ff', 36: '#56d4dd', 90: '#6e7681' };

const home = freshFolder('wizard');
fs.outputFileSync(path.join(home, 'shop/CLAUDE.md'), '');
const env = { PATH: process.env.PATH, HOME: home, LANG: 'C.UTF-8' };
const tmux = (...args) =>
  execFileSync('tmux', ['-u', '-S', path.join(home, 'tmux'), ...args], { env, encoding: 'utf8' });

async function until(text) {
  for (let tries = 0; !tmux('capture-pane', '-p').includes(text); tries++) {
    if (tries > 200) throw new Error(`the wizard never showed "${text}"`);
    await setTimeout(50);
  }
}

function toSvg(screen) {
  const lines = screen.trimEnd().split('\n');
  let [colour, isDim] = [undefined, false];
  const spans = lines.flatMap((line, row) => {
    let column = 0;
    return line.split('\x1b').flatMap((part, index) => {
      const [, codes, text] = index ? /^\[([\d;]*)m(.*)/.exec(part) : [part, undefined, part];
      for (const code of codes?.split(';').map(Number) ?? []) {
        if (code === 0 || code === 39 || COLOURS[code]) colour = COLOURS[code];
        if (code === 0 || code === 2 || code === 22) isDim = code === 2;
      }
      const x = (MARGIN + CELL * (column + text.search(/\S/))).toFixed(1);
      column += [...text].length;
      const escaped = text.trim().replaceAll('&', '&amp;').replaceAll('<', '&lt;');
      const fill = colour ?? (isDim ? '#9198a1' : '#e6edf3');
      return text.trim() ? `<text x="${x}" y="${MARGIN + LINE * (row + 1)}" fill="${fill}">${escaped}</text>` : [];
    });
  });
  const size = `width="${Math.ceil(COLUMNS * CELL + 2 * MARGIN)}" height="${lines.length * LINE + 2.5 * MARGIN}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="14">
<title>The wizard of bmad install</title>
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
${spans.join('\n')}
</svg>
`;
}

const wizard = [process.execPath, path.join(CHECKOUT, 'dist/bmad.cjs'), 'install', '--directory', 'shop'];
tmux('-f', '/dev/null', 'new-session', '-d', '-x', COLUMNS, '-y', 40, '-c', home, ...wizard);
try {
  await until('◆  What do you want');
  tmux('send-keys', 'Enter');
  await until('◆  Which modules');
  tmux('send-keys', 'Enter');
  await until('◆  Which AI tools');
  fs.writeFileSync(path.join(CHECKOUT, 'docs/wizard.svg'), toSvg(tmux('capture-pane', '-p', '-e')));
} finally {
  tmux('kill-server');
}
