import { expect, test } from 'vitest';
import { findConflict } from '../../src/files/find-conflict.js';

const CONFLICT = '<<<<<<< HEAD\na\n||||||| base\n=======\nb\n>>>>>>> topic\n';

test.each([
  ['below a closed code block', `\`\`\`\nx\n\`\`\`\n${CONFLICT}`, 4],
  ['with CRLF', CONFLICT.replaceAll('\n', '\r\n'), 1],
  ['whose sides each open a code block', CONFLICT.replace(/^[ab]$/gm, '```'), 1],
  ['as an example', `\`\`\`\`\n\`\`\`\n${CONFLICT}\`\`\`\`\n`, undefined],
  ['that is only a heading and a quote', 'Title\n=======\n>>>>>>> deep\n<<<<<<< x\n', undefined],
])('a conflict %s', (_, text, line) => {
  expect(findConflict(text, 'a.md')?.line).toBe(line);
});
