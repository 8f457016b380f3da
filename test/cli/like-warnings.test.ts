import { expect, test } from 'vitest';
import { EPICS, plannedProject, THREE_STORIES } from '../tracking/planned-project.js';

const withHeadings = (count) =>
  plannedProject({
    [EPICS]: THREE_STORIES + Array.from({ length: count }, (_, n) => `\n### Story E1-S${n + 1}: Title\n`).join(''),
  });
const warningsOf = ({ stderr }) => stderr.match(/^warning: .*/gm);

test('of sixty like warnings three are shown and the rest counted, unless --verbose asks for all', () => {
  const project = withHeadings(60);
  project.append(EPICS, '\n### Story 2.2: Other\n\nDepends on: 9.9\n');
  const warnings = warningsOf(project.ok('sprint plan'));
  expect(warnings).toHaveLength(5);
  expect(warnings[3]).toContain('there is no such story');
  expect(warnings[4]).toMatch(/epics\.md: 57 more of the kind "unread-story"/);
  expect(warningsOf(project.ok('sprint status --json --verbose'))).toHaveLength(61);
  expect(project.bmad('sprint show 7.7').stderr).toMatch(/57 more.*\nerror: /);
});

test('five like warnings are all shown', () => {
  expect(warningsOf(withHeadings(5).ok('sprint plan'))).toEqual(Array(5).fill(expect.stringContaining('E1-S')));
});
