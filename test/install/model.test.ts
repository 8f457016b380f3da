import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sandbox, skillText } from '../support/sandbox.js';

const SKILLS = ['one', 'two', 'three'];
const TOOLS = { 'claude-code': '.claude/skills', cline: '.cline/skills' };
const FAR = { 'far/SKILL.md': skillText('far') };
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
  step('link', tool, skill),
  { weight: 2, arbitrary: step('switchBranch') },
  step('answer'),
  step('override'),
  step('damageCache'),
);

/**
 * The model knows what the user wrote, and what should be installed: `installed` is undefined or
 * `{ tools, excluded, hasModule, files }`, where `files` is the source with its overrides as of the last run.
 */
class World {
  project = sandbox({
    'source/module.yaml': 'code: notes\ntoken: { default: none, scope: user }\n',
    'source/anchor/SKILL.md': skillText('anchor'),
  });
  source = { 'anchor/SKILL.md': skillText('anchor') };
  own = [];
  version = 0;
  rules = [];
  /** The folders that the user's links lead to, as they were when linked. */
  linked = {};

  constructor() {
    for (const name of SKILLS) this.changeSource(name, 'refs/notes.md');
    const remote = this.project.at('../remote').write(FAR);
    this.pinned = `${remote.url}#${remote.commit()}`;
    this.project.env.XDG_CACHE_HOME = this.project.path('../cache');
  }

  get rendered() {
    const anchor = this.source['anchor/SKILL.md'] + this.rules.map((rule) => `\n${rule}\n`).join('');
    return { ...this.source, 'anchor/SKILL.md': anchor };
  }

  isLink(path) {
    return fs.lstatSync(this.project.path(path), { throwIfNoEntry: false })?.isSymbolicLink();
  }

  /** Moves an installed skill out of the project, and links to it. */
  link(id, name) {
    const path = `${TOOLS[id]}/${name}`;
    if (!this.project.exists(path) || this.isLink(path)) return;
    const target = `../linked-${Object.keys(this.linked).length}`;
    fs.renameSync(this.project.path(path), this.project.path(target));
    fs.symlinkSync(this.project.path(target), this.project.path(path), 'junction');
    this.linked[target] = this.project.snapshot(target);
  }

  override() {
    this.rules = [...this.rules, `Rule ${this.version++}.`];
    this.project.write({ '_bmad/custom/anchor.toml': `[skill]\nappend = ${JSON.stringify(this.rules)}\n` });
  }

  answer() {
    if (!this.installed?.hasModule) return;
    const token = `token-${this.version++}`;
    this.project.ok(`config set notes.token=${token}`);
    this.undone = { state: this.installed, token: this.token };
    this.token = token;
  }

  damageCache() {
    const cache = this.project.at('../cache');
    for (const file of cache.files().filter((name) => name.endsWith('/SKILL.md'))) cache.append(file, 'Damaged.\n');
  }

  /** Commits, goes to the other of two branches, and installs what its lock says. */
  switchBranch() {
    if (!this.installed) return;
    const { installed, source, rules, other } = this;
    this.project.commit();
    this.project.git(other ? 'checkout -q -' : 'checkout -q -b other');
    Object.assign(this, other, { other: { installed, source, rules } });
    this.change('install --yes', 'install --yes', { ...this.installed, files: this.rendered });
    // The last run may have been the other branch's.
    this.undone = { isUnknown: true };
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
    if (this.project.exists(path) && !this.isLink(`${TOOLS[id]}/${name}`))
      this.project.append(path, `${this.mark()}\n`);
  }

  addFile(id, name) {
    if (this.isLink(`${TOOLS[id]}/${name}`)) return;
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
    if (result.json.status === 'changed') this.undone = { state: this.installed, token: this.token };
    this.installed = next;
    const after = this.project.snapshot();
    if (again) expect(this.project.ok(`${again} --json`).json.status).toBe('unchanged');
    expect(this.project.snapshot()).toEqual(after);
  }

  install(id) {
    const { tools = [], excluded = [] } = this.installed ?? {};
    const command = `install --custom-source source,${this.pinned} --tools ${id}`;
    this.change(command, command, {
      tools: [...new Set([...tools, id])],
      excluded,
      hasModule: true,
      files: this.rendered,
    });
  }

  update() {
    if (this.installed) this.change('update', 'update', { ...this.installed, files: this.rendered });
  }

  remove(name) {
    const { hasModule, excluded } = this.installed ?? {};
    if (!hasModule || (name !== 'notes' && !this.source[`${name}/SKILL.md`])) return;
    const change = name === 'notes' ? { hasModule: false, excluded: [] } : { excluded: [...excluded, name] };
    this.change(`remove ${name}`, 'update', { ...this.installed, ...change, files: this.rendered });
  }

  uninstall() {
    if (this.installed) this.change('uninstall --yes', undefined, undefined);
  }

  rollback() {
    if (this.undone?.isUnknown) return;
    expect(this.project.bmad('rollback').code).toBe(this.undone ? 0 : 1);
    if (this.undone) [this.installed, this.token] = [this.undone.state, this.undone.token];
    this.undone = undefined;
  }

  check() {
    const disk = this.project.snapshot();
    const history = this.other ? this.project.git('log --all -p -- .claude .cline') : '';
    const everything = [history, ...[disk, ...Object.values(this.linked)].flatMap(Object.values)].join('\n');
    for (const [folder, files] of Object.entries(this.linked))
      expect(this.project.snapshot(folder), 'a link was followed').toEqual(files);
    if (this.token) expect(disk['_bmad/config.user.toml'], 'a personal answer is lost').toContain(this.token);
    for (const mark of this.own) expect(everything, 'something of the user is lost').toContain(mark);

    const { tools = [], excluded = [], hasModule, files } = this.installed ?? {};
    const wanted = Object.entries({ ...FAR, ...(hasModule && files) }).filter(
      ([path]) => !excluded.includes(path.split('/')[0]),
    );
    const expected = tools
      .flatMap((id) => wanted.map(([path, text]) => [`${TOOLS[id]}/${path}`, text]))
      .filter(([path]) => !this.isLink(path.split('/', 3).join('/')));
    for (const [path] of expected) expect(disk, 'a file is missing').toHaveProperty([path]);
    const isUsers = (path) => disk[path].includes('mine-') || this.isLink(path);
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
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 15) });
});
