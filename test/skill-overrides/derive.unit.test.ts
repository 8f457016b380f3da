import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contentOf } from '../../src/files/content.js';
import { splitLines } from '../../src/files/text/merge-lines.js';
import { tableAt } from '../../src/files/values.js';
import { writeSkillTable } from '../../src/overrides/edit/write-skill-table.js';
import { deriveOverride, renderDerivation } from '../../src/overrides/skill/derive-override.js';
import { lostIn } from '../../src/overrides/skill/render-skill.js';
import { CHECK, filesOf, layerOf, read } from './support.js';

const startOf = (files, override = '', lower) => ({
  source: filesOf(files),
  below: lower ? [layerOf(lower, 'module')] : [],
  own: layerOf(override),
  overlays: [],
  read,
});

/** Derives the override, writes it as TOML, and reads that again. */
function saveEdit(start, path, edited) {
  const state = deriveOverride(start, path, contentOf(Buffer.from(edited)), `overlays/${path}`);
  return state && { ...state, own: writeSkillTable({ own: start.own }, tableAt(state.own.table, ['skill'])).own };
}
const textOf = (state, path) => renderDerivation(state).files.get(path).text;

test.each([
  [
    'npm test',
    'make check',
    '[[skill.replace]]\nid = "make-check"\nfind = "then run npm test."\nwith = "then run make check."\n',
  ],
  [
    'passed.\n',
    'passed.\n- Say why.\n',
    '[[skill.section]]\nid = "report"\nheading = "Report"\nappend = "- Say why."\n',
  ],
  ['passed.\n', 'passed.\n\n## Ours\n', '[skill]\nappend = [\n  "## Ours",\n]\n'],
  ['# Check', 'Be kind.\n\n# Check', '[skill]\nprepend = [\n  "Be kind.",\n]\n'],
  ['## Report', 'British.\n\n## Report', '[[skill.section]]\nid = "style"\nheading = "Style"\nappend = "British."\n'],
  ['Reviews a change.', 'Ours.', '[skill.front_matter]\ndescription = "Ours. Use before a merge."\n'],
  [
    'failed.\n',
    'failed.\n- Say why.\n',
    `[[skill.replace]]\nid = "say-why"\nfind = "- Say what failed."\nwith = '''\n- Say what failed.\n- Say why.'''\n`,
  ],
])('the edit of %j to %j reads as a person would write it', (from, to, override) => {
  const state = saveEdit(startOf({ 'SKILL.md': CHECK }), 'SKILL.md', CHECK.replace(from, to));
  expect(state).toMatchObject({ own: { text: override }, overlays: [] });
});

test("an edit of the override's own text is made there, and comments stay", () => {
  const override =
    '# Ours.\n[skill]\nappend = ["Name the ticket."] # why\n\n[[skill.replace]]\nid = "t"\nfind = "npm test"\nwith = "make check"\n';
  const start = startOf({ 'SKILL.md': CHECK }, override);
  const edited = textOf(start, 'SKILL.md').replace('ticket', 'issue').replace('make check', 'make all');
  expect(saveEdit(start, 'SKILL.md', edited).own.text).toBe(
    override.replace('ticket', 'issue').replace('make check', 'make all'),
  );
  const undone = textOf(start, 'SKILL.md').replace('make check', 'npm test');
  expect(saveEdit(start, 'SKILL.md', undone).own.text).not.toContain('replace');
});

test('an edit of what a lower layer appends has no override', () => {
  const start = startOf({ 'SKILL.md': CHECK }, '', '[skill]\nappend = ["Theirs."]');
  expect(saveEdit(start, 'SKILL.md', `${CHECK}\nOurs.\n`)).toBeUndefined();
});

test.each([
  ['[[skill.section]]\nheading = "Gone"\nappend = "Keep me."\n'],
  ['[[skill.replace]]\nfind = "gone"\nwith = "Keep me."\n'],
  ['[[skill.replace]]\nfnid = "npm test"\nwith = "Keep me."\n'],
])('an item that is not in the text outlasts any edit of it: %s', (item) => {
  const own = '[skill.front_matter]\nmodel = "big"\n\n[[skill.section]]\nheading = "Report"\nwith = "Be brief."\n\n';
  const start = startOf({ 'SKILL.md': CHECK }, own + item);
  const text = textOf(start, 'SKILL.md');
  for (const edited of [text.replace('model: big\n', ''), text.replace('## Report\n\nBe brief.\n', ''), CHECK]) {
    const state = saveEdit(start, 'SKILL.md', edited);
    expect([textOf(state, 'SKILL.md'), state.own.text]).toEqual([edited, expect.stringContaining(item)]);
  }
});

test("an edit of what a lower layer's item wrote takes that item's id", () => {
  const lower = '[[skill.replace]]\nid = "t"\nfind = "npm test"\nwith = "make check"\n';
  const state = saveEdit(startOf({ 'SKILL.md': CHECK }, '', lower), 'SKILL.md', CHECK.replace('npm test', 'make all'));
  expect(state.own.text).toBe(lower.replace('make check', 'make all'));
});

const word = fc.constantFrom(
  'a',
  'run',
  'the tests',
  '#',
  '## Style',
  '-',
  '```',
  "'''",
  '"',
  '\\',
  '$&',
  'é',
  '😀',
  '\t',
  '---',
  '\r',
);
const line = fc.array(word, { maxLength: 4 }).map((words) => words.join(' '));
const lineEnd = fc.constantFrom('\n', '\n', '\n', '\r\n');
const text = fc
  .tuple(fc.array(line, { maxLength: 12 }), lineEnd, fc.boolean())
  .map(([lines, end, closed]) => lines.join(end) + (closed ? end : ''));
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), text), { minLength: 1, maxLength: 3 });

function applyEdits(start, steps, firstLine = 0) {
  const lines = splitLines(start);
  for (const [at, count, insert] of steps)
    lines.splice(firstLine + (at % (lines.length - firstLine + 1)), count, insert);
  return lines.join('');
}

/** A file that has one kind of line end all through may differ in which kind, as git's checkouts do. */
const isUniform = (one) => !one.includes('\r\n') || !/(?<!\r)\n/.test(one);
const comparable = (one) => (isUniform(one) ? one.replaceAll('\r\n', '\n') : one);

test('for any edit of a text file, and a second edit on top, the override gives the same bytes', () => {
  const HEADER = '---\nname: x\ndescription: y\n---\n';
  const property = fc.property(
    fc.constantFrom('SKILL.md', 'refs/a.md', 'go.sh'),
    text,
    edits,
    edits,
    (path, body, ...rounds) => {
      const firstLine = path === 'SKILL.md' ? 4 : 0;
      let state = startOf({ 'SKILL.md': HEADER, [path]: (firstLine ? HEADER : '') + body });
      for (const steps of rounds) {
        const edited = applyEdits(textOf(state, path), steps, firstLine);
        state = saveEdit(state, path, edited);
        expect(comparable(textOf(state, path))).toBe(comparable(edited));
        expect(lostIn(renderDerivation(state))).toEqual([]);
      }
    },
  );
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 150) });
});
