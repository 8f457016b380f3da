import { expect, test } from 'vitest';
import { noteRetiredOverrides } from '../../src/install/start/takeover/retired-skills.js';
import { moduleFiles } from '../support/modules.js';
import { plannedProject } from './planner.js';

// bmad-method 6.11 has no mark on its stubs, and 6.12 has.
test.each(['', 'metadata:\n  lifecycle: shim\n'])(
  'an override moves on when its skill becomes a stub (%j)',
  async (mark) => {
    const project = plannedProject({
      ...moduleFiles('notes', { skills: ['quick', 'create'] }),
      '_bmad/custom/quick.toml': '[skill]\nappend = ["Ours."]\n',
      '_bmad/custom/create.toml': '[workflow]\nrule = "Ours."\n',
    });
    const stub = (name, description) => ({
      [`modules/notes/${name}/SKILL.md`]: `---\nname: ${name}\ndescription: "${description}"\n${mark}---\n`,
    });
    await project.play(
      { sources: ['./modules/notes'] },
      () =>
        project.write({
          ...moduleFiles('notes', { skills: ['build'] }),
          ...stub('quick', 'Deprecated: forwards to build. Do not use unless invoked by name'),
          // This kind passes its own override on.
          ...stub('create', 'Deprecated — forwards to build (create intent)'),
        }),
      { refresh: true },
    );
    expect(project.files('_bmad/custom').filter((name) => name.endsWith('.toml'))).toEqual([
      'build.toml',
      'create.toml',
    ]);
    expect(project.read('.claude/skills/build/SKILL.md')).toContain('Ours.');
  },
);

test('a takeover names the customized skills that version 7 retires', () => {
  const overrides = ['bmad-sprint-planning.toml', 'bmad-dev-story.user.toml', 'bmad-prd.toml'];
  const { place } = plannedProject(Object.fromEntries(overrides.map((name) => [`_bmad/custom/${name}`, ''])));
  expect(noteRetiredOverrides(place)).toMatchObject([
    { message: expect.stringMatching(/: bmad-dev-story, bmad-sprint-planning$/) },
  ]);
});
