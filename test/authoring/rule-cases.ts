import { stringify } from 'smol-toml';
import { SCAFFOLD_PERSONA } from '../../src/authoring/new/scaffold-texts.js';
import { skillText } from '../support/sandbox.js';

const skill = (body, more = {}) => ({ 'demo/SKILL.md': skillText('demo', body), ...within('demo', more) });
const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
const header = (yaml) => ({ 'demo/SKILL.md': `---\n${yaml}\n---\nWork.\n` });
const WHEN = 'description: Sorts mail. Use when asked to.';

const stages = (first, second, third = 'This is the last stage.') =>
  skill('Start at `references/01-a.md`.', {
    'references/01-a.md': first,
    'references/02-b.md': second,
    'references/03-c.md': third,
  });
const [TO_B, TO_C] = ['When agreed, read `references/02-b.md`.', 'Once written, read `references/03-c.md`.'];

const menu = (items) => skill('Show `{agent.menu}`.', { 'customize.toml': `[agent]\nmenu = [${items}]\n` });
function agent(written) {
  const { identity, style, principles, menu: items } = { ...SCAFFOLD_PERSONA, ...written };
  const fields = { identity, communication_style: style, principles, menu: items };
  const body = 'Take on the identity, communication style and principles, and show the menu.';
  return skill(body, { 'customize.toml': stringify({ agent: fields }) });
}
const manifest = (capabilities, body = 'Read `a.md`.', prompt = 'A.') =>
  skill(body, { 'a.md': prompt, 'bmad-manifest.json': JSON.stringify({ capabilities }, null, 2) });
const PYTHON = '#!/usr/bin/env python3\n# /// script\n# ///\nimport argparse\n';
const script = (text) => skill('Run `scripts/a.py`.', { 'scripts/a.py': text });

const DEFINITION = 'code: acme\nname: Acme\ndescription: Tools\n';
const COLUMNS =
  'module,skill,display-name,menu-code,description,action,args,phase,after,before,required,output-location,outputs';
const row = (name, code, { after = '', before = '', location = '' } = {}) =>
  `Acme,${name},Name,${code},Does it,,,anytime,${after},${before},false,${location},`;
const module = (rows = [row('one', 'A'), row('two', 'B')], definition = DEFINITION) => ({
  'module.yaml': definition,
  'module-help.csv': `${[COLUMNS, ...rows].join('\n')}\n`,
  'one/SKILL.md': skillText('one'),
  'two/SKILL.md': skillText('two'),
});
const inModule = (files) => ({ ...module([row('one', 'A'), row('two', 'B'), row('demo', 'C')]), ...files });

/** For each rule: files that break it, where that is reported, and the nearest files that do not. */
export const RULE_CASES = {
  unreadable: [
    skill('Work.', { 'customize.toml': '\na = ' }),
    'demo/customize.toml:2',
    skill('Work.', { 'customize.toml': 'a = 1' }),
  ],
  'front-matter-invalid': [header(`name: demo\nname: demo\n${WHEN}`), 'demo/SKILL.md:3', header(`name: demo\n${WHEN}`)],
  'description-missing': [header('name: demo\ndescription:'), 'demo/SKILL.md:3', header(`name: demo\n${WHEN}`)],
  'skill-file-misnamed': [{ 'demo/skill.md.txt': skillText('demo') }, 'demo/skill.md.txt:1', skill('Work.')],
  'name-invalid': [header(`name: Demo\n${WHEN}`), 'demo/SKILL.md:2', header(`name: "demo"\n${WHEN}`)],
  'name-folder': [header(`name: other\n${WHEN}`), 'demo/SKILL.md:2', skill('Work.')],
  'description-length': [
    header(`name: demo\ndescription: Use when ${'é'.repeat(1016)}`),
    'demo/SKILL.md:3',
    header(`name: demo\ndescription: Use when ${'é'.repeat(1015)}`),
  ],
  'description-unquoted': [
    header('name: demo\ndescription: Use when: asked'),
    'demo/SKILL.md:3',
    header('name: demo\ndescription: "Use when: asked"'),
  ],
  'field-invalid': [
    header(`name: demo\n${WHEN}\nmetadata: x`),
    'demo/SKILL.md:4',
    header(`name: demo\n${WHEN}\nmetadata:\n  a: b`),
  ],
  'not-utf8': [
    { 'demo/SKILL.md': Buffer.from(skillText('demo', 'Café.'), 'latin1') },
    'demo/SKILL.md:6',
    skill('Café.'),
  ],
  'field-misspelt': [
    header(`name: demo\n${WHEN}\nallowed_tools: Read`),
    'demo/SKILL.md:4',
    header(`name: demo\n${WHEN}\nallowed-tools: Read`),
  ],
  'field-unknown': [
    header(`name: demo\n${WHEN}\ntags: [mail]\nowner: Sam`),
    'demo/SKILL.md:4',
    header(`name: demo\n${WHEN}\nargument-hint: [file]\nuser-invocable: false`),
  ],
  'name-reserved': [
    { 'claude-mail/SKILL.md': skillText('claude-mail') },
    'claude-mail/SKILL.md:2',
    skill('Ask Claude.'),
  ],
  'description-voice': [
    header('name: demo\ndescription: I can sort your mail. Use when asked to.'),
    'demo/SKILL.md:3',
    header('name: demo\ndescription: I/O for mail. Use when the user says "Help. I need my mail sorted".'),
  ],
  'description-catch-all': [
    header('name: demo\ndescription: A helper. Use for any task.'),
    'demo/SKILL.md:3',
    header('name: demo\ndescription: A helper. Use for any task that involves mail.'),
  ],
  'scaffold-unedited': [agent({}), 'demo/customize.toml:2', agent({ identity: 'A', style: 'B', principles: ['C'] })],
  'scaffold-persona': [
    agent({ identity: 'A sorter.' }),
    'demo/customize.toml:3',
    agent({ identity: 'A', style: 'B', principles: [SCAFFOLD_PERSONA.principles[0], 'C'] }),
  ],
  'path-backslash': [
    skill('Read `references\\a.md`.', { 'references/a.md': 'A.' }),
    'demo/SKILL.md:6',
    skill('On Windows, read `references\\a.md`. Match `\\d+\\.md`.', { 'references/a.md': 'A.' }),
  ],
  'file-case': [
    skill('See FORMS.md.', { 'forms.md': 'A.' }),
    'demo/SKILL.md:6',
    skill('See forms.md.', { 'forms.md': 'A.' }),
  ],
  'reference-deep': [
    skill('Read a.md.', { 'a.md': '\nSee b.md.', 'b.md': 'B.' }),
    'demo/a.md:2',
    skill('Read a.md, and b.md if need be.', { 'a.md': '\nSee b.md.', 'b.md': 'B.' }),
  ],
  'contents-missing': [
    skill('Read a.md.', { 'a.md': 'a\n'.repeat(101) }),
    'demo/a.md:1',
    skill('Read a.md or b.md.', { 'a.md': 'a\n'.repeat(100), 'b.md': `## Contents\n${'a\n'.repeat(200)}` }),
  ],
  'description-trigger': [
    header('name: demo\ndescription: Sorts the mail.'),
    'demo/SKILL.md:3',
    header('name: demo\ndescription: Sortiert die Post. Verwenden, wenn jemand darum bittet.'),
  ],
  'hidden-text': [skill('Run \u202etxt.exe'), 'demo/SKILL.md:6', skill('Say 👨\u200d👩\u200d👧 and می\u200cخواهم.')],
  'direction-mark': [
    skill('Work.', { 'tests/a.py': 'clean("a\u202eb")' }),
    'demo/tests/a.py:1',
    skill('Work.', { 'tests/a.py': 'clean("a\\u202eb")' }),
  ],
  'merge-conflict': [
    skill('<<<<<<< ours\nA.\n=======\nB.\n>>>>>>> theirs'),
    'demo/SKILL.md:6',
    skill('```\n<<<<<<< ours\nA.\n=======\nB.\n>>>>>>> theirs\n```'),
  ],
  'scaffold-token': [skill('{if-module} Load it.'), 'demo/SKILL.md:6', skill('Remove each `{if-module}` marker.')],
  'path-absolute': [
    skill('Read /Users/robin/notes.md.'),
    'demo/SKILL.md:6',
    skill('Read https://a.test/home/robin/x and /home/user/x.'),
  ],
  'path-double-root': [
    skill('Save to {project-root}/{output_folder}/a.md.'),
    'demo/SKILL.md:6',
    skill('Save to {project-root}/{project_name}/a.md.'),
  ],
  'path-bare-bmad': [
    skill('Load `_bmad/config.toml`.'),
    'demo/SKILL.md:6',
    skill('Load `{project-root}/_bmad/config.toml`.'),
  ],
  'path-system': [skill('Save it in D:\\work\\a.md.'), 'demo/SKILL.md:6', skill('Save it in /tmp/a.md.')],
  'path-outside': [skill('Save it in ~/notes/a.md.'), 'demo/SKILL.md:6', skill('Save it in {output_folder}/a.md.')],
  'stage-missing': [stages(TO_B, TO_C, 'Then go on to 04-d.md.'), 'demo/references/03-c.md:1', stages(TO_B, TO_C)],
  'skill-missing': [
    inModule(skill('Invoke the `three` skill.')),
    'demo/SKILL.md:6',
    inModule(skill('Invoke the `two` skill.')),
  ],
  'copy-differs': [
    { ...module(), 'one/assets/module.yaml': `${DEFINITION}module_version: 1.0.0\n` },
    'one/assets/module.yaml:1',
    { ...module(), 'one/assets/module.yaml': `# A copy\n${DEFINITION}` },
  ],
  'file-missing': [
    skill('Read `references/a.md`.'),
    'demo/SKILL.md:6',
    skill('Read `references/a.md`.', { 'references/a.md': 'A.' }),
  ],
  'file-outside': [
    skill('See [it](../../docs/a.md).'),
    'demo/SKILL.md:6',
    { ...skill('See [it](../a.md).'), 'a.md': 'A.' },
  ],
  'template-invalid': [
    skill('Use `t.yaml`.', { 't.yaml': 'template: {id: t}\nsections:\n  - id: a\n    instruction: Ask: why?\n' }),
    'demo/t.yaml:4',
    skill('Use `t.yaml`.', { 't.yaml': 'template: {id: t}\nsections:\n  - id: a\n    instruction: Ask why.\n' }),
  ],
  'file-unreached': [
    skill('Work.', { 'references/a.md': 'See b.md.' }),
    'demo/references/a.md:1',
    skill('Read `references/{topic}.md`.', {
      'references/a.md': 'See b.csv.',
      'data/b.csv': 'B.',
      'LICENSE.txt': 'MIT',
    }),
  ],
  'stage-cycle': [
    stages(TO_B, TO_C, 'Then read `references/01-a.md`.'),
    'demo/references/03-c.md:1',
    stages(TO_B, TO_C, 'If there is a gap, read `references/01-a.md`. Otherwise stop.'),
  ],
  'stage-unreachable': [stages(TO_C, TO_C), 'demo/references/02-b.md:1', stages(TO_B, TO_C)],
  'stage-dead-end': [
    stages(`${TO_B} ${TO_C}`, 'Write it.'),
    'demo/references/02-b.md:1',
    stages(`${TO_B} ${TO_C}`, 'Write it, and stop.'),
  ],
  'stage-no-condition': [
    stages('Ask.\nRead `references/02-b.md`.', TO_C),
    'demo/references/01-a.md:2',
    stages(TO_B, TO_C),
  ],
  'field-undefined': [
    skill('Use {workflow.tone} and {workflow.tones}.', { 'customize.toml': '[workflow]\ntone = "x"' }),
    'demo/SKILL.md:6',
    skill('Greet each {agent.name} of the roster in {workflow.tone}.', { 'customize.toml': '[workflow]\ntone = "x"' }),
  ],
  'variable-undefined': [
    skill('Save in {reports_folder}.'),
    'demo/SKILL.md:6',
    inModule({
      ...skill('Save {story_title} in {reports_folder}.'),
      'module.yaml': `${DEFINITION}reports_folder:\n  default: r\n`,
    }),
  ],
  'field-unused': [
    skill('Work.', { 'customize.toml': '[workflow]\n# tone\ntone = "x"' }),
    'demo/customize.toml:3',
    skill('Use {workflow.a}.', { 'customize.toml': '[workflow]\na = "{workflow.tone}"\ntone = "x"' }),
  ],
  'menu-item-invalid': [menu('{ code = "A" }'), 'demo/customize.toml:2', menu('{ code = "A", prompt = "x" }')],
  'menu-skill-missing': [
    inModule(menu('{ code = "A", skill = "three" }')),
    'demo/customize.toml:2',
    inModule(menu('{ code = "A", skill = "two" }')),
  ],
  'manifest-prompt-missing': [
    manifest([{ prompt: 'b.md' }]),
    'demo/bmad-manifest.json:3',
    manifest([{ prompt: './a.md' }]),
  ],
  'manifest-code-duplicate': [
    manifest([{ 'menu-code': 'AA' }, { 'menu-code': 'AA' }]),
    'demo/bmad-manifest.json:6',
    manifest([{ 'menu-code': 'AA' }, { 'menu-code': 'AB' }]),
  ],
  'manifest-menu-mismatch': [
    manifest([{ 'menu-code': 'AA' }], '| AA | `a.md` |\n| AB | more |'),
    'demo/SKILL.md:7',
    manifest([{ 'menu-code': 'AA', prompt: 'a.md' }], '| AA | `a.md` |', '---\nmenu-code: AA\n---\n'),
  ],
  'skill-elsewhere': [
    menu('{ code = "A", skill = "bmad-help" }'),
    'demo/customize.toml:2',
    menu('{ code = "A", skill = "demo" }'),
  ],
  'script-interactive': [
    script(`${PYTHON}name = input("Name?")`),
    'demo/scripts/a.py:5',
    script(`${PYTHON}"""\nNo input() here.\n"""\nread_input(1)`),
  ],
  'script-dependency': [
    script(`${PYTHON}import yaml`),
    'demo/scripts/a.py:5',
    script(`${PYTHON.replace('script\n', 'script\n# dependencies = ["PyYAML>=6"]\n')}import yaml`),
  ],
  'script-shebang': [
    script(PYTHON.slice(2)),
    'demo/scripts/a.py:1',
    skill('Run `python scripts/a.py`.', { 'scripts/a.py': PYTHON.slice(2) }),
  ],
  'script-help': [
    script(PYTHON.replace('argparse', 'sys\nsys.argv[1]')),
    'demo/scripts/a.py:1',
    script(PYTHON.replace('argparse', 'sys')),
  ],
  'script-pep723': [script('#!python\nimport yaml'), 'demo/scripts/a.py:1', script('#!python\nimport json')],
  'skill-long': [skill('a\n'.repeat(496)), 'demo/SKILL.md:1', skill('a\n'.repeat(495))],
  'activation-large': [skill('word '.repeat(4100)), 'demo/SKILL.md:1', skill('word '.repeat(3900))],
  'file-large': [
    skill('Read a.md.', { 'a.md': 'word '.repeat(8100) }),
    'demo/a.md:1',
    skill('Read a.md.', { 'a.md': 'word '.repeat(7900) }),
  ],
  'no-delegation': [
    skill('Read all the source files.'),
    'demo/SKILL.md:6',
    skill('Have subagents read all the source files.'),
  ],
  'module-invalid': [module(undefined, 'name: Acme\ncode: Not Valid\n'), 'module.yaml:2', module()],
  'row-without-skill': [
    module([row('one', 'A'), row('two', 'B'), row('three', 'C')]),
    'module-help.csv:4',
    module([row('one', 'A'), row('two', 'B'), row('_meta', '')]),
  ],
  'menu-code-duplicate': [
    module([row('one', 'A'), row('two', 'a')]),
    'module-help.csv:3',
    module([row('one', ''), row('two', '')]),
  ],
  'order-circular': [
    module([row('one', 'A', { after: 'two', before: 'two' }), row('two', 'B')]),
    'module-help.csv:2',
    module([row('one', 'A', { before: 'two' }), row('two', 'B', { after: 'one' })]),
  ],
  'override-invalid': [
    { ...module(), 'custom/one.toml': '[skill]\napend = ["x"]' },
    'custom/one.toml:2',
    { ...module(), 'custom/one.toml': '[skill]\nappend = ["x"]' },
  ],
  'override-elsewhere': [
    { ...module(), 'custom/pdf.toml': '[agent]\nrole = "x"' },
    'custom/pdf.toml:1',
    { ...module(), 'custom/bmad-agent-pm.toml': '[agent]\nrole = "x"' },
  ],
  'module-incomplete': [module(undefined, 'code: acme\nname: Acme\n'), 'module.yaml:1', module()],
  'module-warning': [
    module(undefined, `${DEFINITION}tone:\n  default: c\n  single-select: [a, b]\n`),
    'module.yaml:5',
    module(undefined, `${DEFINITION}tone:\n  default: b\n  single-select: [a, b]\n`),
  ],
  'row-missing': [
    module([row('one', 'A')]),
    'module-help.csv:1',
    module([row('one', 'A')], `${DEFINITION}agents:\n  - code: two\n`),
  ],
  'row-shifted': [
    module([row('one', 'A'), row('two', 'B').replace(',,,anytime', ',,anytime')]),
    'module-help.csv:3',
    module(),
  ],
  'order-broken': [
    module([row('one', 'A', { after: 'two:draft' }), row('two', 'B')]),
    'module-help.csv:2',
    module([row('one', 'A', { after: 'two' }), row('two', 'B')]),
  ],
  'output-unknown': [
    module([row('one', 'A', { location: 'out_folder' }), row('two', 'B')]),
    'module-help.csv:2',
    module([row('one', 'A', { location: 'output_folder' }), row('two', 'B', { location: '{project-root}/docs' })]),
  ],
};
