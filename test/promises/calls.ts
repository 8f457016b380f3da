// What a program that drives bmad can see: exit codes, and the shape of the JSON.
import path from 'node:path';
import { succeeded } from '../support/sandbox.js';
import { DOCUMENTS, GENERATE, KIT, LOOSE_MODULE, NOTES, projectBesideKit, reviseNotes } from './material.js';

/** The values of these keys are words that a program branches on. */
const WORDS = new Set(['status', 'action', 'change', 'state', 'kind', 'file_state', 'command', 'severity']);

/** One line for each key at any depth, such as `modules[].name: string` or `error.code = unknown-tool`. */
export function shapeOf(value, at = '$', key = '') {
  if (value === null) return [at];
  if (Array.isArray(value)) return [at, `${at}: array`, ...value.flatMap((item) => shapeOf(item, `${at}[]`))];
  if (typeof value === 'object')
    return [at, ...Object.entries(value).flatMap(([name, inner]) => shapeOf(inner, `${at}.${name}`, name))];
  const isWord = WORDS.has(key) || /(error|warnings\[\]|findings\[\])\.code$/.test(at);
  return [at, `${at}: ${typeof value}`, ...(isWord ? [`${at} = ${value}`] : [])];
}

const LIBRARY = `const bmad = require(process.argv[1]);
(async () => console.log(JSON.stringify({
  exports: Object.fromEntries(Object.entries(bmad).map(([name, value]) => [name, { kind: typeof value }])),
  plan: await bmad.plan({ sources: ['./modules/notes'], tools: ['cline'] }),
  apply: await bmad.apply({ projectRoot: '.', sources: ['./modules/notes'], tools: ['cline'], exclude: ['notes-spare'],
    answers: [{ module: 'notes', key: 'tone', value: 'dry' }] }),
  refresh: await bmad.apply({ refresh: true, remove: ['notes-new'] }),
  resolve: await bmad.resolve({ skill: 'notes-agent', projectRoot: '.' }),
  lint: bmad.lint('bad', { strict: true }),
  merge: Object.fromEntries(bmad.merge(new Map([['a', [1]]]), new Map([['b', 'x']]))),
  mergeLayers: Object.fromEntries(bmad.mergeLayers([{ table: new Map([['a', 1]]) }, { table: new Map([['b', true]]) }])),
  thrown: await bmad.apply({ tools: ['clin'] }).catch((error) =>
    ({ kind: error instanceof bmad.BmadError, error: { code: error.code }, diagnostic: error.diagnostic })),
  uninstall: await bmad.apply({ uninstall: true }),
})))();`;

/** In order. A function changes the project between two calls, and "runtime" calls the copy in the project. */
const CALLS = [
  'status --json',
  'update --json',
  'init check',
  'init load --module notes',
  'install --no-such-flag',
  'no-such-command',
  'install --tools clin --json',
  'install --list-tools --json',
  'add ./modules/notes --list --json',
  'install --custom-source ./modules/notes --tools claude-code --dry-run --json',
  'install --custom-source ./modules/notes --tools claude-code --set notes.tone=dry --user-name Sam --yes --json',
  `add ${KIT}@v1.0.0 --json`,
  'install --list-options notes --json',
  'install --frozen --json',
  'quick-update --json',
  'list --json',
  'doctor --json',
  'customize notes-agent --json',
  'customize notes-agent --add principles=Cite. --json',
  'customize notes-agent --user --set title=Scribe --dry-run --json',
  'resolve --skill notes-agent',
  'runtime resolve -s notes-agent -k agent.name',
  'runtime resolve --skill notes-agent --explain --json',
  'runtime resolve --skill absent --json',
  'runtime config',
  'runtime config --module notes --vars tone,absent:x',
  'runtime config --key core.user_name --explain --json',
  'runtime config set notes.tone=plain --json',
  'runtime activate --skill notes-agent',
  'runtime activate --skill notes-plan',
  'runtime discover --skill notes-plan --content --json',
  'runtime next --json',
  'runtime coverage --json',
  'runtime sprint plan --json',
  'runtime sprint next --json',
  'runtime sprint set 1.1 done --json',
  'runtime sprint set 1.1 blocked --note Waits --json',
  'runtime sprint show 1.1 --json',
  'runtime sprint status --json',
  'runtime doc validate brief.yaml --json',
  'runtime doc start brief.yaml --var product=Tide --json',
  'runtime doc start brief.yaml --var product=Tide --json ',
  'runtime doc fill out/brief.md --id goals --text Faster --json',
  'runtime doc next out/brief.md --all',
  'runtime doc finish out/brief.md --json',
  'runtime doc fill out/brief.md --id mobile --skip',
  'runtime doc fill out/brief.md --id area.1 --var area_name=Booking --text Book',
  'runtime doc fill out/brief.md --id risks --text None',
  'runtime doc finish out/brief.md --json ',
  ['runtime', ...GENERATE, '--json'],
  'runtime doc add brief.yaml --json',
  'runtime doc list --json',
  'runtime doc show brief --json',
  'runtime doc remove brief --json',
  'runtime init check --module loose --skill-path loose',
  'runtime init resolve-defaults --module loose --skill-path loose --core-answers {}',
  'runtime register loose --answers {"loose":{"colour":"blue"}}',
  'runtime init write --answers {"loose":{"colour":"green"}}',
  'runtime init load --module loose',
  'runtime new skill made-one --out made --json',
  'runtime new agent made-two --out made --json',
  'runtime new module made --code made --json',
  'runtime lint bad --json',
  'runtime lint absent --json',
  'runtime lint modules/notes --graph json',
  'bundle notes-agent --out bundle.xml --json',
  'completion bash',
  (project) => {
    project.write({ '_bmad/custom/notes-agent.user.toml': '[agent]\nprincipals = ["x"]\n' });
    project.append('.claude/skills/notes-spare/SKILL.md', 'Mine.\n');
    project.remove('.claude/skills/notes-agent/SKILL.md');
    reviseNotes(project);
  },
  'doctor --json ',
  'status --json ',
  'diff --json',
  'update --json ',
  'rollback --json',
  'update --reset --json',
  'remove notes-spare --json',
  'uninstall',
  'uninstall --yes --json',
];

function observe({ code, stdout }) {
  const shape = /^[[{]/.test(stdout) ? [...new Set(shapeOf(JSON.parse(stdout)))].sort() : [];
  return { code, shape };
}

/** Makes every call with the program in `checkout`. A call that is made twice has a space at the end of its name. */
export function makeCalls(checkout) {
  const files = {
    ...NOTES,
    ...LOOSE_MODULE,
    ...DOCUMENTS,
    'bad/SKILL.md': '---\nname: Bad\n---\n\nSee [it](gone.md).\n',
  };
  const project = projectBesideKit(path.join(checkout, 'dist/bmad.cjs'), files);
  const seen = {};
  for (const call of CALLS) {
    if (typeof call === 'function') {
      call(project);
      continue;
    }
    const args = Array.isArray(call) ? call : call.trim().split(' ');
    const result = args[0] === 'runtime' ? project.runtime(args.slice(1)) : project.bmad(args);
    seen[Array.isArray(call) ? call.join(' ') : call] = observe(result);
  }
  const other = project.at('../other').write(files);
  reviseNotes(other);
  seen['the library'] = observe(succeeded(other.run(process.execPath, ['-e', LIBRARY, checkout]), 'the library'));
  return seen;
}
