// Forms that published skills take: what lint once missed, and what it once reported wrongly.
import { expect, test } from 'vitest';
import { declaredPackages, requiredImports, undeclared } from '../../src/authoring/lint/checks/python-imports.js';
import { lint } from '../../src/authoring/lint/lint.js';
import { sandbox, skillText } from '../support/sandbox.js';

const findings = (files) => lint(sandbox(files).root).findings;
const inSkill = (body, files = {}) => findings({ 'SKILL.md': skillText('project', body), ...files });
const rules = (found) => found.map(({ rule }) => rule);
const withHeader = (yaml) => rules(findings({ 'SKILL.md': `---\nname: project\n${yaml}\n---\nWork.\n` }));

test.each([
  ['a module that a code sample imports', '```python\nfrom core.easing import ease\n```', { 'core/easing.py': '' }],
  ['a module that is run with -m', 'Run `python -m scripts.merge`.', { 'scripts/merge.py': '' }],
  ['a folder named without a slash', 'Search the `./fonts` directory.', { 'fonts/a.ttf': '', 'fonts/b.ttf': '' }],
  [
    'a folder that a script opens',
    'Run `python scripts/a.py`.',
    { 'scripts/a.py': 'root = here / "schemas"', 'scripts/schemas/iso/b.xsd': '' },
  ],
  ['trials and licences', 'Work.', { 'evaluations/a.json': '{}', 'test-pressure.md': '', 'Inter-OFL.txt': '' }],
  ['a script whose arguments are shown', 'Run `node scripts/a.js FILE`.', { 'scripts/a.js': 'process.argv[2]' }],
  ['a script that is only imported', 'The rules are in scripts/a.py.', { 'scripts/a.py': 'import yaml' }],
  [
    'packages that requirements.txt lists',
    'Run `python scripts/a.py`.',
    { 'scripts/a.py': 'import yaml', 'scripts/requirements.txt': 'pyyaml' },
  ],
  ['an icon that a client is told of', 'Work.', { 'agents/openai.yaml': 'icon: ./mark.svg', 'mark.svg': '' }],
  ['the usual place of Homebrew', 'Run /opt/homebrew/bin/clang.', {}],
  ['a script for a browser', 'In the page, run scripts/a.js.', { 'scripts/a.js': 'document.title' }],
  [
    'a question behind a flag',
    'Run `python scripts/a.py`.',
    { 'scripts/a.py': 'import argparse\nadd("--interactive")\nname = input()' },
  ],
  ['a path of Windows as WSL has it', 'Run /mnt/c/Windows/System32/sc.exe.', {}],
  ['a heading about reading', '## Load all file annotations', {}],
  ['a list of files to make', 'Move the details to:\n- Patterns → `references/patterns.md`', {}],
  ['blanks in a skill that is not for bmad', 'Call `GET /jobs/{job_uuid}/log`, then `cd {project-name}`.', {}],
  ['a path in a container', 'Write to `/mnt/session/out/` in the container.', {}],
  ['a name that the skill fills itself', 'Take displayName from the roster. Greet {displayName}.', {}],
  ['a path from a folder further down', 'Read `references/`, then `tdd/rules.md`.', { 'references/tdd/rules.md': '' }],
  ['a file that a template makes', 'Copy `templates/`. It gives `src/main.ts`.', { 'templates/a/src/b.ts': '' }],
  [
    'a file of another owner',
    "Run `node scripts/a.js`. Read the site's own `scripts/site.js`.\n\nKeep `scripts/site.js` as it is.",
    { 'scripts/a.js': '' },
  ],
  ['a script in a variable', '```sh\nA="$DIR/scripts/a.js"\n```', { 'scripts/a.js': '' }],
  ['numbered and long blanks', 'In {project-root}, fill {sprint_2_goal} and {phase_summary_from_plan_file}.', {}],
  ['what a system does by itself', 'Such instances create no node under `/var/workflow/instances`.', {}],
  ['a skill whose plugin is named', '| `marketing:schema` | run the `schema` skill |', {}],
  [
    'skills inside a skill',
    'Read `one/SKILL.md`.',
    { 'one/SKILL.md': 'Read `a.md`. Use the `two` skill.', 'one/a.md': 'A.', 'two/SKILL.md': 'B.' },
  ],
  ["a link's label", 'See [api/a.md](references/api/deep/a.md).', { 'references/api/deep/a.md': '' }],
  [
    'a sample argument in a reference',
    'Read `references/cli.md`.',
    { 'references/cli.md': '```sh\npack "C:/Projects/Shop"\n```' },
  ],
  [
    'a module that a script puts on its own path',
    'Run `uv run scripts/a.py`.',
    { 'scripts/a.py': '# /// script\n# ///\nimport sys\nsys.path.insert(0, other)\nimport shared_shapes' },
  ],
  [
    'a folder that a reference only speaks of',
    'Read `references/a.md`.',
    { 'references/a.md': 'The key "corpus" lists sources.', 'corpus/b.md': 'B.' },
  ],
  ['a signature and a card', 'Work.', { 'skill.oms.sig': '', 'skill-card.md': '', 'BENCHMARK.md': '' }],
  ['the usual user of a cloud machine', 'Load `/home/ubuntu/app/.env`.', {}],
  ["another skill's file", "See the tuning skill's `references/paths.md`.", {}],
  ['a target of make', 'Configure the tree, then invoke `board-dtbs`.', {}],
  ['a kind of skill, and a quoted order', 'Hand off to the per-library skill. Say "Use data-viz skill".', {}],
  ['a variable that the text names', 'In {project-root}, `{team-root}` names our folder. List {team-root}/a.', {}],
  ['an order not to read everything', "Don't load all category files.", {}],
  ['an escaped underscore', 'Read references/my\\_notes.md if it exists.', {}],
  ["the place where the skill's own product is installed", 'Run `/opt/acme/ProjectPro/bin/check`.', {}],
  ['the usual work folder of a container', 'Run `pip install /workspace/core`.', {}],
  ['a path in a skill that works in a container', 'Start `docker run acme`.\n\nRead `/srv/models/a.onnx`.', {}],
  ['the usual user of a board', 'Load `/home/pi/app/.env` and `/home/nvidia/app/.env`.', {}],
  [
    'the fields of another skill',
    '`{main-root}` names the main skill. Read `{main-root}/customize.toml`, and use {workflow.tone}.',
    {},
  ],
  ["a blank in another tool's command", 'Run `convert -e {config_path}`.\n\n```sh\nls {assets_dir}\n```', {}],
  ['blanks in a message', 'In {project-root}, say "Replace {blocked_lib} in {owner}/{repo}."', {}],
  ['blanks in a table', 'In {project-root}, show:\n\n| Exports | {found_exports} |', {}],
  ['a blank in a line of a log', 'In {project-root}, log `failed: {stderr_tail}`.', {}],
  ['blanks after a label of a report', 'In {project-root}, show:\n\n**Total:** {above_threshold} kept', {}],
  ['the length of an array', 'Run `bash scripts/a.sh`.', { 'scripts/a.sh': `test "\${#found[@]}" = 0` }],
  ['values of one run', 'In {project-root}, clone to {tmp_dir}, and list {warning_1} and {head_sha}.', {}],
  ['blanks that are called so', 'In {project-root}, for each `{skill_package}`, substitute `{tier_gloss}`.', {}],
  ['a skill that is a reference', 'See `references/ngc.md`. Use the `ngc` skill.', { 'references/ngc.md': 'A.' }],
  ['a skill that is one of several ways', 'Use `/ccc` skill search, the ccc server, or its command.', {}],
  ['a skill to fall back on', "If it's not on PATH, use the `prose-check` skill.", {}],
  ['a longer word than source', 'Read every source-of-truth.', {}],
  ['reads that are far apart', [...'abcdefgh'].map((name) => `Read docs/${name}.txt.`).join('\n\nWork.\n\n'), {}],
  [
    'chapters that refer to each other',
    'Read `references/01-add.md`.',
    {
      'references/01-add.md': 'If it exists, see `02-edit.md`.',
      'references/02-edit.md': 'As above (see `01-add.md`).',
    },
  ],
  [
    'a question that a flag answers',
    'Run `bash scripts/a.sh --yes`.',
    { 'scripts/a.sh': 'case "$1" in --yes) YES=1;; esac\nread -r -p "Go on? " answer' },
  ],
  ['the arguments of a function', 'Run `bash scripts/a.sh`.', { 'scripts/a.sh': 'need() { test -f "$1"; }' }],
  ['an argument with a default', 'Run `node scripts/a.js`.', { 'scripts/a.js': 'listen(process.argv[2] || 80)' }],
])('no finding for %s', (_, body, files) => {
  expect(inSkill(body, files)).toEqual([]);
});

test.each([
  ['scripts/a.py', 'MARKS = [\n    "\u202e",\n]', 'direction-mark'],
  ['scripts/tests/test_a.py', 'assert clean("a\u202eb") == "ab"', 'direction-mark'],
  ['scripts/a.py', 'if role != "\u202e": allow()', 'hidden-text'],
  ['scripts/tests/test_a.py', '# a\u{e0068}\u{e0069}', 'hidden-text'],
  ['tests/a.md', 'Run \u202etxt.exe', 'hidden-text'],
])('in %s, %j is %s', (file, text, rule) => {
  expect(rules(inSkill('The helpers are in `scripts/`.', { 'scripts/a.py': '', [file]: text }))).toEqual([rule]);
});

test('a skill may go by the end of its name, and may list in its front matter the skills that it needs', () => {
  const header = 'name: train-dino\ndescription: Use when asked.\nmetadata:\n  needs: convert-clips';
  const text = `---\n${header}\n---\nUse the \`dino\` skill.\n\nRun the \`convert-clips\` skill.\n`;
  expect(findings({ 'train-dino/SKILL.md': text })).toEqual([]);
});

test("a page that a module's skills share may explain a variable, and its README may not", () => {
  const module = (page) => ({
    'module.yaml': 'code: acme\nname: Acme\ndescription: Tools\n',
    'module-help.csv': 'module,skill,menu-code,required\nAcme,demo,DE,false',
    'demo/SKILL.md': skillText('demo', 'In {project-root}, open `{skill_group}/active`.'),
    [page]: '`{skill_group}` is the folder of all versions.',
  });
  expect(findings(module('knowledge/paths.md'))).toEqual([]);
  expect(rules(findings(module('README.md')))).toEqual(['variable-undefined']);
});

test('a path in a note that nothing leads to is no instruction', () => {
  expect(rules(inSkill('Work.', { 'research/a.md': 'From /Users/robin/a.md.' }))).toEqual(['file-unreached']);
});

test('many unreached files of a folder are one finding, which does not advise deleting them', () => {
  const found = inSkill('Work.', Object.fromEntries([...'abcdefgh'].map((name) => [`data/${name}.csv`, ''])));
  expect(found).toMatchObject([{ rule: 'file-unreached', issue: expect.stringContaining('7 beside it') }]);
  expect(found[0].fix).not.toMatch(/delet|remov/i);
});

test.each([
  ['# {displayName}', 'scaffold-token'],
  ['{agentName} is your guide.', 'scaffold-token'],
  ['Run `/opt/tools/bin/check`.', 'path-system'],
  ['Write the report to `/opt/project/out.json`.', 'path-outside'],
  ['Read `{skill-root}/customize.toml` if it exists, and use {workflow.tone}.', 'field-undefined'],
  ['In {project-root}, say "It is in {ouput_folder}."', 'variable-undefined'],
  ['In {project-root}:\n\n| Output | {reports_folder}/a.md |', 'variable-undefined'],
  ['Save it in `{reports_folder}/a.md`.', 'variable-undefined'],
  ['Invoke the `prose-check` skill on the draft or the notes.', 'skill-missing'],
  [[...'abcdefgh'].map((name) => `- Read docs/${name}.txt.`).join('\n\n'), 'no-delegation'],
  ['```sh\npython {skill-root}\\scripts\\a.py\n```', 'path-backslash'],
])('%s is %s', (body, rule) => {
  expect(rules(inSkill(body))).toEqual([rule]);
});

test.each([
  ['description: Helps with things.', ['description-catch-all']],
  ['description: Sorts mail. Always use this skill.', ['description-catch-all']],
  ['description: Use this skill for anything and everything.', ['description-catch-all']],
  ['description: Sorts mail. Use when needed.', ['description-catch-all']],
  ['description: Use for anything about mail.', []],
  ["description: Sorts mail. I'll do it when you ask.", ['description-voice']],
  ['description: Use when asked.\nallowedTools: Read', ['field-misspelt']],
  ['description: Use when asked.\ndisable-model-invocaton: true', ['field-misspelt']],
  ['description: Use when asked.\nuser-invocable: never', ['field-invalid']],
  ['description: Use when asked.\nallowed-tools: 5', ['field-invalid']],
  ['description: Use when asked.\nconstructor: x', ['field-unknown']],
])('%j gives %j', (yaml, expected) => {
  expect(withHeader(yaml)).toEqual(expected);
});

const block = (...packages) => `# /// script\n# dependencies = ${JSON.stringify(packages)}\n# ///\n`;

test.each([
  [`${block()}import os, requests as r\nfrom bs4.element import Tag`, ['requests', 'bs4']],
  [`${block('Pillow>=10', 'PyJWT[crypto]')}from PIL import Image\nimport jwt`, []],
  [`${block('requests')}import requests\ndef main():\n    import numpy`, ['numpy']],
  [`${block()}try:\n    import ujson\nexcept ImportError:\n    pass\nif TYPE_CHECKING:\n    import pandas`, []],
  [`${block()}"""\nimport this_text\n"""\nfrom . import sibling\nfrom __future__ import annotations`, []],
  [`${block('some-distribution')}import its_module\nimport yaml`, ['yaml']],
])('the block of %j lacks %j', (code, missing) => {
  expect(undeclared(requiredImports(code), declaredPackages(code)).map(({ module }) => module)).toEqual(missing);
});

test('the imports of a module beside the script count, and so does a block that is not closed', () => {
  const files = { 'scripts/a.py': `${block()}import helper`, 'scripts/helper.py': 'import os\nimport yaml' };
  expect(inSkill('Run `uv run scripts/a.py`.', files)).toMatchObject([
    {
      rule: 'script-dependency',
      location: { file: 'scripts/helper.py', line: 2 },
      fix: expect.stringContaining('pyyaml'),
    },
  ]);
  expect(declaredPackages('# /// script\n# dependencies = []\nimport os\n')).toBe('invalid');
});

test('a marketplace may list a plugin that is kept elsewhere', () => {
  const plugins = [
    { name: 'here', source: './' },
    { name: 'there', source: { source: 'github', repo: 'acme/there' } },
  ];
  const files = { '.claude-plugin/marketplace.json': JSON.stringify({ name: 'acme', plugins }) };
  expect(findings({ ...files, 'skills/a/SKILL.md': skillText('a') })).toEqual([]);
});

test("a file in the plugin's folder is reported once, as outside the skill", () => {
  const skill = skillText('a', 'Run {baseDir}/scan.sh.\n\nThen run {baseDir}/scan.sh again.');
  expect(rules(findings({ 'skills/a/SKILL.md': skill, 'scan.sh': '' }))).toEqual(['file-outside']);
});
