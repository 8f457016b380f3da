import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { parseTemplate } from '../../src/method/documents/template/parse-template.js';
import { draftOf } from './support.js';

const problemsOf = (text, file = 't.yaml') =>
  parseTemplate(text, file).problems.map(({ level, line, message }) => `${level} ${line}: ${message}`);

test('every problem of a YAML template is listed with its line', () => {
  const text = `template:
  output: { format: pdf }
sections:
  - title: No id
  - id: a
    type: bulet-list
    instuction: x
    content: |
      One
      [[IF: x]]
      Two
  - id: a
    content: "[[ENDIF]] {{ref:nowhere}} [[LLM: open"
  - { id: b, context_required: [c] }
  - { id: c, instruction: "{{ref:b}}" }
validation:
  required_sections: [z]
  rules:
    - { type: section_length, section: b, min: 9, max: 2 }
    - { type: llm_instruction_present, section: b }
    - { type: spelling }`;
  expect(problemsOf(text)).toEqual([
    'error 2: the output format "pdf" is not known',
    'error 4: this section has no id',
    'warning 6: the type "bulet-list" is not known, so its text is taken as written',
    'warning 7: the key "instuction" is not known',
    'error 10: this [[IF: …]] is never closed',
    'error 12: the id "a" is used already on line 5',
    'error 12: {{ref:nowhere}} names no section',
    'error 13: [[ENDIF]] has no [[IF: …]] before it',
    'error 13: [[LLM has no closing ]]',
    'error 14: "b" and "c" are each written from the other',
    'error 14: the section "b" has no instruction, which llm_instruction_present asks for',
    'error 17: no section has the id "z"',
    'error 19: the minimum 9 is above the maximum 2',
    'warning 21: the rule "spelling" is not known, so it is not checked',
  ]);
});

test.each([
  ['## Only\n<1, 1, 2>', ['error 1: this template has no H1']],
  ['# One\n\nTwo\n===\n<1,1,2>', ['error 3: this is a second H1, and a template has exactly one']],
  [
    '# T\n\n<1, 50, 10>\n<1, x, 10>\n<1, 5, -1>',
    [
      'error 3: the minimum 50 is above the maximum 10',
      'error 4: <1, x, 10> is not a slot',
      'error 5: <1, 5, -1> is not a slot',
    ],
  ],
  ['# T\n\n    <1, 1, 2>', ['warning 1: this template has no slots']],
])('the Markdown template %j', (text, problems) => {
  expect(problemsOf(text, 't.md')).toEqual(problems);
});

const MARKUP =
  "{{;}};[[;]];[[IF: ;[[ELSE]];[[ENDIF]];[[LLM: x]];{{a}};{{ref:b}};[[IF: a]];a;b;.;||;';(;!; ;\n;# ;`;<1, 2, 3>;<;,;__proto__;-->".split(
    ';',
  );
const KEYS =
  `title instruction content template type prefix columns rows items repeatable condition include_if_any repeat_for
  loop_var repeat_template context_required required choices examples variables sections id name`.split(/\s+/);
const markup = fc.array(fc.constantFrom(...MARKUP), { maxLength: 6 }).map((pieces) => pieces.join(''));
const { section, value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    markup,
    fc.constantFrom('a', '{{b}}', 'table', true, 3, null),
    fc.array(tie('value'), { maxLength: 2 }),
    tie('section'),
  ),
  section: fc
    .tuple(
      fc.constantFrom('a', 'b', 'c d', 'constructor', 7),
      fc.dictionary(fc.constantFrom(...KEYS), tie('value'), { maxKeys: 3, noNullPrototype: true }),
    )
    .map(([id, keys]) => ({ id, ...keys })),
}));
const sections = fc.array(section, { minLength: 1, maxLength: 2 });

test('any input gives a template, or an error with a line and a next step', () => {
  const yaml = fc.record(
    { sections, template: value, variables: value, validation: value },
    { requiredKeys: ['sections'] },
  );
  const input = fc.oneof(
    yaml.map((data) => stringify(data)),
    markup,
    fc.string({ unit: 'binary' }),
  );
  fc.assert(
    fc.property(input, fc.constantFrom('t.yaml', 't.md'), (text, file) => {
      const { template, problems } = parseTemplate(text, file);
      expect(template !== undefined || problems.some(({ level }) => level === 'error')).toBe(true);
      for (const { line, message, hint } of problems)
        expect([line >= 1, !!message, !!hint]).toEqual([true, true, true]);
    }),
    { numRuns: 500 },
  );
});

test('any template that is valid can be filled to the end, and leaves no marker', async () => {
  const isValid = (text) => !parseTemplate(text, 't.yaml').problems.some(({ level }) => level === 'error');
  const valid = sections
    .map((list) => stringify({ sections: list }))
    .filter((text) => isValid(text) && !/ (required|prefix):/.test(text));
  const check = async (text) => {
    const draft = await draftOf(text);
    await draft.fillAll(() => 'yes');
    expect(await draft.finish()).not.toMatch(/<!-- bmad|\[\[LLM: x\]\]|\[to write/);
  };
  await fc.assert(fc.asyncProperty(valid, check), { numRuns: 60 });
});

// No clock is read. At this size a quadratic reader needs minutes for one case, and the test would not end.
test('half a megabyte of any repeated markup is read to its end', () => {
  const unit = fc.array(fc.constantFrom(...MARKUP, '> ', '- ', '*', '[', '\t'), { minLength: 1, maxLength: 3 });
  const examples = [
    [['[[IF: '], 'content'],
    [['{{'], 'content'],
    [['('], 'condition'],
    [[' '], 'heading'],
    [['- '], 'paragraph'],
  ];
  fc.assert(
    fc.property(unit, fc.constantFrom('heading', 'paragraph', 'content', 'condition', 'title'), (pieces, where) => {
      const flood = `${pieces.join('').repeat(500_000 / pieces.join('').length)}x`;
      const markdown = { heading: `# T${flood}`, paragraph: `# T\n\n${flood}` }[where];
      const text = markdown ?? `sections:\n- id: z\n  ${where}: |\n    x${flood.replaceAll('\n', '\n    ')}`;
      const { template, problems } = parseTemplate(text, markdown ? 't.md' : 't.yaml');
      expect(template ?? problems[0]).toBeDefined();
    }),
    { numRuns: 20, examples },
  );
});
