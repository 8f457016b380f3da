import fs from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { estimateTokens } from '../../src/authoring/skill-text.js';
import { parseHelpEntries } from '../../src/catalog/read-help-rows.js';
import { CHECKOUT } from '../support/sandbox.js';

const read = (file) => fs.readFileSync(path.join(CHECKOUT, file), 'utf8');
const find = (pattern) => glob.sync(pattern, { cwd: CHECKOUT });

const skills = find('skills/**/SKILL.md').map((file) => {
  const folder = path.posix.dirname(file);
  const defaults = find(`${folder}/customize.toml`).map((toml) => parse(read(toml)))[0];
  return { name: path.basename(folder), module: folder.split('/')[1], folder, text: read(file), ...defaults };
});
const agents = skills.filter(({ agent }) => agent);
const rows = find('skills/*/module-help.csv').flatMap((file) =>
  parseHelpEntries(read(file), file, ({ message }) => expect.unreachable(message)).map(({ row }) => row),
);

test('the six agents have the identities that overrides count on', () => {
  expect(agents.map(({ name, agent }) => `${name} ${agent.icon} ${agent.name}, ${agent.title}`).sort()).toEqual([
    'bmad-agent-analyst 📊 Mary, Business Analyst',
    'bmad-agent-architect 🏗️ Winston, System Architect',
    'bmad-agent-dev 💻 Amelia, Senior Software Engineer',
    'bmad-agent-pm 📋 John, Product Manager',
    'bmad-agent-tech-writer 📚 Paige, Technical Writer',
    'bmad-agent-ux-designer 🎨 Sally, UX Designer',
  ]);
});

test('each agent has the menu codes that overrides count on', () => {
  const codes = agents.map(({ name, agent }) => [name.slice(11), agent.menu.map(({ code }) => code).join(' ')]);
  expect(Object.fromEntries(codes)).toEqual({
    analyst: 'BP MR DR TR CB WB DP',
    architect: 'CA IR',
    dev: 'DS QD QA CR SP CS ER',
    pm: 'CP VP EP CE IR CC',
    'tech-writer': 'DP WD MG VD EC',
    'ux-designer': 'CU',
  });
});

test.each(agents)('$name starts with one call and stays under 900 tokens', ({ text }) => {
  expect(text.match(/bmad\.cjs.*/g)).toEqual(['bmad.cjs" activate --skill "{skill-root}"']);
  expect(estimateTokens(text)).toBeLessThan(900);
});

test('every menu entry leads to a skill whose help row has its code, or to a file of the agent', () => {
  const entries = agents.flatMap(({ folder, agent }) => (agent.menu ?? []).map((item) => ({ folder, ...item })));
  const resolves = ({ folder, code, skill, prompt }) =>
    skill
      ? skills.some(({ name }) => name === skill) &&
        rows.some((row) => row.skill === skill && row['menu-code'] === code)
      : find(`${folder}/${/\{skill-root\}\/(\S+)/.exec(prompt)?.[1]}`).length === 1;
  expect(entries.filter((entry) => !resolves(entry))).toEqual([]);
  expect(entries.length).toBeGreaterThan(10);
});

test('every workflow of bmm is on a menu and gets the guide as its first fact', () => {
  const onMenus = agents.flatMap(({ agent }) => agent.menu ?? []).map(({ skill }) => skill);
  const workflows = skills.filter(({ module, agent }) => module === 'bmm' && !agent);
  for (const { name, workflow } of workflows) {
    expect(onMenus).toContain(name);
    expect(workflow.persistent_facts[0], name).toBe('file:{project-root}/_bmad/bmm/workflow-guide.md');
  }
  expect(workflows.length).toBeGreaterThan(6);
});
