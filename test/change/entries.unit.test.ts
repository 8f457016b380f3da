import fc from 'fast-check';
import { parse as parseJsonc } from 'jsonc-parser';
import { parse as parseToml } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { editValues } from '../../src/change/entries/edit-values.js';
import { planEntries } from '../../src/change/entries/plan-entries.js';
import { takeSnapshot } from '../../src/project/snapshot.js';
import { projectPlace } from '../../src/targets/places.js';
import { sandbox } from '../support/sandbox.js';

const server = (file, name, value) => ({ file, at: ['servers', name], value });
const edit = (file, text, wanted, record?, options = {}) => editValues(file, text, wanted, { lock: record }, options);

const gap = fc.constantFrom('', ' ', '\n', '\n\t', '\n    ', ' // a, "b"\n', ' /* ] */ ', '\n\n  // c\n  ');
const listOf = (open, close, members) =>
  fc.tuple(fc.subarray(members), fc.infiniteStream(gap), fc.boolean()).chain(([picked, gaps, trails]) =>
    fc.tuple(...picked).map((texts) => {
      const space = () => gaps.next().value;
      const inner = texts.map((text) => space() + text + space()).join(',');
      return `${open}${inner}${trails && texts.length ? ',' : ''}${space()}${close}`;
    }),
  );
const constants = (...texts) => texts.map((text) => fc.constant(text));
const keyed = (key, value) => value.map((text) => `"${key}": ${text}`);
const jsonText = listOf('{', '}', [
  fc.constant('"url":"http://x"'),
  keyed('servers', listOf('{', '}', constants('"mine": {"a": [1]}', '"other" : 2'))),
  keyed('allow', listOf('[', ']', constants('"A"', '"B"'))),
]);
const tomlText = fc
  .subarray([
    'model = "x" # mine\n',
    '\n',
    '[servers.mine]\nargs = [\n  1, # one\n]\n',
    '# note\n',
    '[other]\na=1',
    '\n',
  ])
  .map((lines) => lines.join(''));
const saved = (text) =>
  fc.option(
    fc
      .tuple(text, fc.boolean(), fc.constantFrom('', '\uFEFF'))
      .map(([one, isCrlf, mark]) => mark + (isCrlf ? one.replaceAll('\n', '\r\n') : one)),
    { nil: undefined },
  );
const values = fc.constantFrom({ command: 'a' }, { command: 'b', args: ['x', 'y'], env: { K: 'v' } });
const servers = fc.dictionary(fc.constantFrom('one', 'a/b#c', 'three'), values, { noNullPrototype: true });

describe.each([
  ['s.json', jsonText, parseJsonc],
  ['s.toml', tomlText.filter((text) => text.trim()), parseToml],
])('%s', (file, text, parse) => {
  const dataOf = (one) => JSON.parse(JSON.stringify(one ? parse(one.replace('\uFEFF', '')) : {}));

  test("after any runs it holds the user's values and the wanted ones, and in the end the bytes it began with", () => {
    const items = fc.subarray(file.endsWith('.json') ? ['R', 'S'] : []);
    fc.assert(
      fc.property(saved(text), fc.array(fc.tuple(servers, items), { maxLength: 3 }), (start, runs) => {
        let state = { text: start, record: {} };
        for (const [named, rules] of runs) {
          const wanted = [
            ...Object.entries(named).map(([name, value]) => server(file, name, value)),
            ...rules.map((value) => ({ file, at: ['allow'], value, isItem: true })),
          ];
          state = edit(file, state.text, wanted, state.record);
          const [now, own] = [dataOf(state.text), dataOf(start)];
          expect({ ...now.servers }).toEqual({ ...own.servers, ...named });
          expect((now.allow ?? []).toSorted()).toEqual([...(own.allow ?? []), ...rules]);
          expect(edit(file, state.text, wanted, state.record)).toEqual(state);
        }
        expect(edit(file, state.text, [], state.record)).toEqual({ text: start, record: {}, backup: false, notes: [] });
      }),
      { numRuns: 250 },
    );
  });

  test('what the user adds in between stays when ours goes', () => {
    fc.assert(
      fc.property(saved(text), values, (start, value) => {
        const ours = edit(file, start, [server(file, 'ours', value)]);
        const theirs = [server(file, 'theirs', value)];
        const { text: left } = edit(file, edit(file, ours.text, theirs).text, [], ours.record);
        expect(dataOf(left)).toEqual(dataOf(edit(file, start, theirs).text));
        for (const comment of start?.match(/(\/\/ |# |\/\* )\S+/g) ?? []) expect(left).toContain(comment);
      }),
      { numRuns: 100 },
    );
  });
});

test('a new value is laid out like its neighbours, and a comment stays on its line', () => {
  const before = '{\n\t"servers": {\n\t\t"mine": 1 // mine\n\t}\n}\n';
  expect(edit('s.json', before, [server('s.json', 'x', { a: 1 })]).text).toBe(
    '{\n\t"servers": {\n\t\t"mine": 1, // mine\n\t\t"x": {\n\t\t\t"a": 1\n\t\t}\n\t}\n}\n',
  );
});

test('a table goes into an inline table of the user', () => {
  const { text } = edit('s.toml', 'servers = { mine = 1 }\n', [server('s.toml', 'x', { a: 1 })]);
  expect(text).toBe('servers = { mine = 1, x = { a = 1 } }\n');
});

const holding = (value) => JSON.stringify({ servers: value === undefined ? {} : { x: value } });

test.each([
  // recorded, in the file, wanted, options → in the file, saved first, still ours
  [1, 1, 2, {}, 2, false, true],
  [1, 9, 1, {}, 9, false, true],
  [1, 9, 1, { reset: true }, 1, true, true],
  [1, 9, 2, {}, 2, true, true],
  [1, 9, undefined, {}, undefined, true, false],
  [1, undefined, 1, {}, 1, false, true],
  [undefined, 1, 1, {}, 1, false, false],
  [undefined, 9, 1, {}, 9, false, false],
  [undefined, 9, 1, { force: true }, 1, true, true],
])('recorded %s, in the file %s, wanted %s, %j', (was, now, want, options, after, backup, isOurs) => {
  const entries = (value) => (value === undefined ? [] : [server('s.json', 'x', value)]);
  const result = edit(
    's.json',
    holding(now),
    entries(want),
    edit('s.json', holding(undefined), entries(was)).record,
    options,
  );
  expect([JSON.parse(result.text).servers.x, result.backup]).toEqual([after, backup]);
  expect('s.json#/servers/x' in result.record).toBe(isOurs);
});

test.each([['{"servers": []}'], ['[]'], ['{"a" 1}'], [Buffer.from('{"caf\xe9": 1}', 'latin1')]])(
  'a file that cannot be edited stays, keeps its record and is named: %s',
  (text) => {
    const project = sandbox({ 's.json': text });
    const lock = { 's.json#/servers/old': 'abc' };
    const planned = planEntries(takeSnapshot(projectPlace(project.root)), [server('s.json', 'x', 1)], { lock });
    expect(planned).toMatchObject({ files: new Map(), record: lock, notes: [{ file: project.path('s.json') }] });
  },
);
