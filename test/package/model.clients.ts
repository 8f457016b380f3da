// npm run test:clients. Claude Code and Copilot CLI talk to a scripted model, which shows what a real one would read.

import { describe, expect, test } from 'vitest';
import { sandbox, skillText, succeeded } from '../support/sandbox.js';
import { session } from './session.js';

const CLIENTS = {
  'claude-code': {
    folder: '.claude/skills',
    tools: { skill: 'Skill', shell: 'Bash' },
    listed: /^- ([\w-]+)(?:: (.*))?$/gm,
  },
  'github-copilot': {
    folder: '.agents/skills',
    tools: { skill: 'skill', shell: 'bash' },
    listed: /<name>(.*?)<\/name>\s*(?:<description>(.*?)<\/description>)?/gs,
  },
};

const listing = (client, request) =>
  [...request.matchAll(client.listed)].map(([, name, description]) => ({ name, description }));
const invoke = (client, skill) => ({ name: client.tools.skill, input: { skill } });

describe.each(Object.entries(CLIENTS))('%s', (tool, client) => {
  test("lists each skill once, and an agent's instructions, overrides and facts reach the model", () => {
    const project = sandbox({ 'docs/project-context.md': 'We sell to lighthouses.\n' });
    project.git('init -q');
    const { skills } = project.ok(`install --modules bmm,bmb --tools ${tool} --user-name Quillon --json`).json;
    project.ok(['customize', 'bmad-agent-pm', '--add', 'principles=Count the gulls.']);
    const folder = `${client.folder}/bmad-agent-pm`;
    const body = project.read(`${folder}/SKILL.md`).split('\n---\n')[1].trim();
    const command = /node .* activate [^`\n]*/
      .exec(body)[0]
      .replaceAll('{project-root}', project.root)
      .replaceAll('{skill-root}', project.path(folder));

    const [first, invoked, activated] = session(project, tool, {
      calls: [
        invoke(client, 'bmad-agent-pm'),
        { name: client.tools.shell, input: { command, description: 'Start the skill' } },
      ],
    });
    const ours = (request) => listing(client, request).flatMap(({ name }) => (name.startsWith('bmad-') ? name : []));
    expect(ours(first).sort()).toEqual(skills.added.toSorted());
    expect(first).not.toContain(body);
    expect(invoked).toContain(body);
    // The model has to be told the skill's folder, to fill in {skill-root}.
    expect(invoked).toContain(project.path(folder));
    const printed = succeeded(project.run('sh', ['-c', command]), command).stdout.trim();
    expect(activated).toContain(printed);
    for (const text of ['Count the gulls.', 'We sell to lighthouses.', 'Quillon']) {
      expect(invoked).not.toContain(text);
      expect(activated).toContain(text);
    }

    project.ok('uninstall --yes');
    expect(ours(session(project, tool)[0])).toEqual([]);
  });

  test('an edit of a linked skill reaches the model with no run, and a skill that is kept from the tool does not', () => {
    const project = sandbox({ 'ours/tide/SKILL.md': skillText('tide'), 'ours/moor/SKILL.md': skillText('moor') });
    project.git('init -q');
    project.ok(`add ./ours --link --no-core --tools ${tool},./other/skills`);
    project.ok(`remove moor --tools ${tool}`);
    project.append('ours/tide/SKILL.md', 'High water is at noon.\n');
    const [first, invoked] = session(project, tool, { calls: [invoke(client, 'tide')] });
    const names = listing(client, first).map(({ name }) => name);
    expect(names.filter((name) => ['tide', 'moor'].includes(name))).toEqual(['tide']);
    expect(invoked).toContain('High water is at noon.');
  });

  test('a customized skill is listed once, with its new description, and its changed text reaches the model', () => {
    const description = 'Reviews by the "house" rules: use it before a merge.';
    const project = sandbox({ '../kit/house-check/SKILL.md': skillText('house-check', 'Run the old checks.') });
    project.git('init -q');
    // Copilot reads the folders of both tools, so it finds two copies.
    project.ok('add ../kit --no-core --tools claude-code,github-copilot');
    const edits = [
      ['--set', `skill.front_matter.description=${description}`],
      ['--set', 'skill.replace.checks.find=old checks', '--set', 'skill.replace.checks.with=harbour checks'],
      ['--add', 'skill.append=Name the ticket.'],
    ];
    project.ok(['customize', 'house-check', ...edits.flat()]);

    const [first, invoked] = session(project, tool, { calls: [invoke(client, 'house-check')] });
    const listed = listing(client, first.replaceAll('&quot;', '"')).filter(({ name }) => name.includes('house-check'));
    expect(listed).toEqual([{ name: 'house-check', description }]);
    expect(invoked).toContain('Run the harbour checks.\n\nName the ticket.');
    expect(invoked).not.toMatch(/old checks|Does house-check/);
  });
});
