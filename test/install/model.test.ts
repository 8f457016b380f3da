import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

const SKILLS = ['one', 'two', 'three'];
const TOOLS = { 'claude-code': '.claude/skills', cline: '.cline/skills' };
const skill = fc.constantFrom(...SKILLS);
const tool = fc.constantFrom(...Object.keys(TOOLS));
const file = fc.constantFrom('SKILL.md', 'refs/notes.md');
const step = (name, ...args) => fc.tuple(fc.constant(name), ...args);

const anyStep = fc.oneof(
  { weight: 2, arbitrary: step('install', tool) },
  { weight: 3, arbitrary: step('update') },
  { weight: 3, arbitrary: step('edit', tool, skill, file) },
  { weight: 3, arbitrary: step('changeSource', skill, file) },
  { weight: 2, arbitrary: step('rollback') },
  step('addFile', tool, skill),
  step('editView'),
  step('dropFromSource', skill, file),
  step('remove', fc.constantFrom(...SKILLS.slice(1), 'notes')),
  step('uninstall'),
);

/**
 * The model knows what the user wrote, and what should be installed: `installed` is undefined or
 * `{ tools, excluded, hasModule, files }`, where `files` is the source as of the last run.
 */
class World {
  project = sandbox({ 'source/module.yaml': 'code: notes\n', 'source/anchor/SKILL.md': skillText('anchor') });
  source = { 'anchor/SKILL.md': skillText('anchor') };
  own = [];
  version = 0;

  constructor() {
    for (const name of SKILLS) this.changeSource(name, 'refs/notes.md');
  }

  mark() {
    this.own.push(`mine-${this.own.length}-end`);
    return this.own.at(-1);
  }

  changeSource(name, changed) {
    this.source = {
      [`${name}/SKILL.md`]: skillText(name),
      ...this.source,
      [`${name}/${changed}`]: skillText(name, `v${this.version++}`),
    };
    this.project.at('source').write(this.source);
  }

  dropFromSource(name, dropped) {
    const gone = Object.keys(this.source).filter((path) =>
      path.startsWith(dropped === 'SKILL.md' ? `${name}/` : `${name}/${dropped}`),
    );
    for (const path of gone) this.project.remove(`source/${path}`);
    if (gone.length && dropped === 'SKILL.md') this.project.remove(`source/${name}`);
    this.source = Object.fromEntries(Object.entries(this.source).filter(([path]) => !gone.includes(path)));
  }

  edit(id, name, edited) {
    const path = `${TOOLS[id]}/${name}/${edited}`;
    if (this.project.exists(path)) this.project.append(path, `${this.mark()}\n`);
  }

  addFile(id, name) {
    const mark = this.mark();
    this.project.write({ [`${TOOLS[id]}/${name}/${mark}.md`]: mark });
  }

  editView() {
    if (this.project.exists('_bmad/notes/config.yaml'))
      this.project.append('_bmad/notes/config.yaml', `${this.mark()}: 1\n`);
  }

  /** Runs a command that should lead to `next`, twice. */
  change(command, again, next) {
    const before = this.project.snapshot();
    let result = this.project.bmad(`${command} --json`);
    // An edited file that a rollback left behind is no longer ours.
    if (result.json.error?.code === 'in-the-way') {
      expect(this.project.snapshot()).toEqual(before);
      result = this.project.bmad(`${command} --json --force`);
    }
    expect(result).toMatchObject({ code: 0 });
    if (result.json.status === 'changed') this.undone = { state: this.installed };
    this.installed = next;
    const after = this.project.snapshot();
    if (again) expect(this.project.ok(`${again} --json`).json.status).toBe('unchanged');
    expect(this.project.snapshot()).toEqual(after);
  }

  install(id) {
    const { tools = [], excluded = [] } = this.installed ?? {};
    const command = `install --custom-source source --tools ${id}`;
    this.change(command, command, {
      tools: [...new Set([...tools, id])],
      excluded,
      hasModule: true,
      files: this.source,
    });
  }

  update() {
    if (this.installed) this.change('update', 'update', { ...this.installed, files: this.source });
  }

  remove(name) {
    const { hasModule, excluded } = this.installed ?? {};
    if (!hasModule || (name !== 'notes' && !this.source[`${name}/SKILL.md`])) return;
    const change = name === 'notes' ? { hasModule: false, excluded: [] } : { excluded: [...excluded, name] };
    this.change(`remove ${name}`, 'update', { ...this.installed, ...change, files: this.source });
  }

  uninstall() {
    if (this.installed) this.change('uninstall --yes', undefined, undefined);
  }

  rollback() {
    expect(this.project.bmad('rollback').code).toBe(this.undone ? 0 : 1);
    if (this.undone) this.installed = this.undone.state;
    this.undone = undefined;
  }

  check() {
    const disk = this.project.snapshot();
    const everything = Object.values(disk).join('\n');
    for (const mark of this.own) expect(everything, 'something of the user is lost').toContain(mark);

    const { tools = [], excluded = [], hasModule, files } = this.installed ?? {};
    const wanted = Object.entries(hasModule ? files : {}).filter(([path]) => !excluded.includes(path.split('/')[0]));
    const expected = tools.flatMap((id) => wanted.map(([path, text]) => [`${TOOLS[id]}/${path}`, text]));
    for (const [path] of expected) expect(disk, 'a file is missing').toHaveProperty([path]);
    const isUsers = (path) => disk[path].includes('mine-');
    const ours = Object.entries(disk).filter(([path]) => /^\.\w+\/skills\/(?!bmad-)/.test(path) && !isUsers(path));
    expect(Object.fromEntries(ours), 'a zombie or a stale file').toEqual(
      Object.fromEntries(expected.filter(([path]) => !isUsers(path))),
    );
  }
}

test('in any sequence of work nothing of the user is lost, no zombie stays, and a second run does nothing', () => {
  const property = fc.property(fc.array(anyStep, { minLength: 8, maxLength: 16 }), (steps) => {
    const world = new World();
    for (const [name, ...args] of [['install', 'claude-code'], ...steps]) {
      world[name](...args);
      world.check();
    }
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 20) });
});
