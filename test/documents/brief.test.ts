import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

const TEMPLATE = `
workflow: { custom_elicitation: { options: [Argue] } }
sections:
  - { id: goals, title: Goals, instruction: List the outcomes., elicit: true }
  - id: mobile
    title: Mobile
    condition: There is an app
    sections: [{ id: stores, title: App stores, instruction: Name the stores. }]
  - { id: area, title: "{{area_name}}", repeatable: true, prefix: FR, instruction: One a line. }
`;

test('the brief forms give each instruction once, and the ids that items got', () => {
  const project = sandbox({ 't.yaml': TEMPLATE });
  expect(project.ok('doc start t.yaml --out d.md --brief').stdout).toBe(`Started d.md.
[goals] (elicit)
List the outcomes.
[mobile] (decision)
Only if: There is an app
If the condition holds, answer yes. If not, skip this section.
[area.1] "{{area_name}}" (prefix FR; variables area_name; repeats area)
One a line.
Elicitation: {"options":["Argue"]}
`);
  expect(project.ok('doc fill d.md --id area.1 --var area_name=A --repeat --brief', { input: 'a\nb' }).stdout).toBe(
    'Saved: filled area.1; added area.2.\nIds in area.1: FR1, FR2.\nOpen: goals, mobile, area.2.\n',
  );
  expect(project.ok('doc fill d.md --id mobile --text yes --brief').stdout).toBe(
    'Saved: filled mobile.\n[stores] "App stores"\nName the stores.\nOpen: goals, stores, area.2.\n',
  );
  const revised = project.ok('doc fill d.md --id area.1 --json', { input: '- FR2: b\n- c' });
  expect(revised.json.ids).toEqual({ 'area.1': ['FR3'] });
  expect(project.ok('doc next d.md --plain --id area.1').stdout).toContain('Now:\n- FR2: b\n- FR3: c\n');
});

test('a headless draft is never called interactive, until a person goes on with it', () => {
  const project = sandbox({ 't.yaml': TEMPLATE });
  project.ok('doc start t.yaml --out d.md --headless');
  const headless = project.ok('doc next d.md').json;
  expect(headless).toMatchObject({ mode: 'headless', slots: [{ id: 'goals', elicit: false }] });
  expect(headless).not.toHaveProperty('elicitation');
  expect(project.ok('doc next d.md --no-headless').json).toMatchObject({
    mode: 'interactive',
    slots: [{ elicit: true }],
  });
  project.ok('doc fill d.md --answers -', { input: 'goals: G\nmobile: { skip: true }\narea: { skip: true }' });
  project.ok('doc finish d.md');
  expect(project.read('d.md')).toBe('## Goals\n\nG\n');
});
