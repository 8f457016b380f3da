// Runs each page's examples in order, in one project. docs/contributing.md says how to mark them.

import { describe, expect, test } from 'vitest';
import { succeeded } from '../support/sandbox.js';
import { blocksOf, PAGES, readFile } from './read-page.js';
import { projectFor } from './stand-ins.js';

const shell = (project, script) => project.run('bash', ['-e', '-o', 'pipefail', '-c', `exec 2>&1\n${script}`]);

/** `…` stands for any text. */
function asPattern(shown) {
  const parts = shown.trim().split(/\s*…\s*/);
  return new RegExp(`^${parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('.*')}$`, 's');
}

/** A command may fail here only if the page shows an error or a warning from it. */
function runTranscript(project, body, place) {
  const steps = [...body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)];
  expect(steps, `${place} has no line that starts with "$ "`).not.toEqual([]);
  for (const [, command, shown] of steps) {
    const result = shell(project, command);
    expect(result.stdout.trim(), `${place}: ${command}`).toMatch(asPattern(shown));
    if (!/\b(error|warning|fail):/.test(shown)) succeeded(result, `${place}: ${command}`);
  }
}

function follow(page, text) {
  const project = projectFor(page, text);
  for (const { language, body, line, skip, save, shows, unknown } of blocksOf(text)) {
    const place = `${page}:${line}`;
    expect(unknown, `${place}: the marks are skip="the reason", save=PATH and shows=PATH`).toBe('');
    if (skip) continue;
    if (save) project.write({ [save]: body });
    else if (shows) expect(project.read(shows), place).toContain(body);
    else if (language === 'console') runTranscript(project, body, place);
    else if (['sh', 'bash', 'shell'].includes(language)) succeeded(shell(project, `set -v\n${body}`), place);
    else if (!language) expect(body, `${place} is a command, so make it an sh block`).not.toMatch(/^(\$ |npx )?bmad /m);
  }
}

describe.skipIf(process.platform === 'win32')('the examples', () => {
  test.each(PAGES)('of %s work as written', (page) => follow(page, readFile(page)));

  test.each([
    ['a command that fails before the last', 'sh\nfalse\ntrue', 'exited with 1'],
    ['other output', 'console\n$ echo one\ntwo', 'to match'],
    ['a failure that the page does not show', 'console\n$ false\n…', 'exited with 1'],
    ['other text in a file', 'text shows=.git/HEAD\nelse', 'to contain'],
    ['a use of the network', 'sh\nbmad add archive:http://site.invalid/a.zip', 'run offline'],
    ['a skip with no reason', 'sh skip\ntrue', 'the marks are'],
    ['a command in a plain block', '\nbmad update', 'make it an sh block'],
  ])('are refused for %s', (_, block, complaint) => {
    expect(() => follow('page.md', `\`\`\`${block}\n\`\`\`\n`)).toThrow(complaint);
  });
});
