import { expect, test } from 'vitest';
import { pathWithFailingNpm, peerBin } from '../../tools/peers.mjs';
import { sandbox, succeeded } from '../support/sandbox.js';

const FILE = '.github/copilot-instructions.md';

test("the block that bmad-method 6.0 wrote for Copilot is named once its files go, and is the team's to delete", () => {
  const project = sandbox();
  const args = ['install', '--directory', project.root, '--modules', 'bmm', '--tools', 'github-copilot', '--yes'];
  const env = { PATH: pathWithFailingNpm() };
  succeeded(project.run(process.execPath, [peerBin('bmad-method-6.0', 'bmad'), ...args], { env }), 'bmad-method');
  const written = `# Ours\n\nUse tabs.\n\n${project.read(FILE)}`;
  project.write({ [FILE]: written });
  const named = (diagnostics) => diagnostics.filter(({ code }) => code === 'old-instructions');
  const findings = () => named(project.bmad('doctor --json').json.findings);
  const expected = [{ file: project.path(FILE), line: 5, message: expect.stringContaining('_bmad/bmm/agents') }];
  expect(findings()).toEqual([]);

  expect(named(project.ok('update --dry-run --json').json.notes)).toMatchObject(expected);
  project.ok('update --yes');
  expect(project.read(FILE)).toBe(written);
  expect(findings()).toMatchObject(expected);
  project.write({ [FILE]: '# Ours\n' });
  expect(findings()).toEqual([]);
});
