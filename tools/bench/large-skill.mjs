import path from 'node:path';
import fs from 'fs-extra';
import { add, bmad, skillText } from './commands.mjs';
import { freshFolder, race, ratio, run, show } from './measure.mjs';

const COPY = '.claude/skills/big/SKILL.md';
const OVERRIDE = '_bmad/custom/big.toml';

const part = (n) =>
  `\n## Part ${n}\n\nSome words about \`part ${n}\` that go on for a *while*.\n\n- First rule of ${n}.\n- Last rule of ${n}.\n`;

/** A project with one skill of about this size, and the numbers of `count` parts that are spread over it. */
function projectWith(name, bytes, count) {
  const [cwd, parts] = [freshFolder(name), Math.round(bytes / part(1000).length)];
  const text = skillText('big') + Array.from({ length: parts }, (_, n) => part(n)).join('');
  fs.outputFileSync(path.join(cwd, 'source/big/SKILL.md'), text);
  run({ command: add('./source', '--no-core'), cwd });
  const reset = () => {
    fs.removeSync(path.join(cwd, OVERRIDE));
    fs.removeSync(path.join(cwd, COPY));
    run({ command: bmad('install', '--yes'), cwd });
  };
  const write = (file, content) => fs.outputFileSync(path.join(cwd, file), content);
  const expectRules = () => {
    const found = fs.readFileSync(path.join(cwd, COPY), 'utf8').match(/Our rule/g)?.length;
    if (found !== count || !fs.existsSync(path.join(cwd, OVERRIDE))) throw new Error(`${cwd} lacks its override`);
  };
  const picked = Array.from({ length: count }, (_, n) => Math.floor((n * parts) / count));
  return { cwd, text, picked, reset, write, expectRules };
}

/** Half of the lines are at the end of a section, and half inside one. */
function fromEdits(bytes) {
  const { text, picked, reset, write, ...project } = projectWith(`edits-${bytes}`, bytes, 20);
  const edited = picked.reduce(
    (sum, n, index) => sum.replace(`${index % 2 ? 'First' : 'Last'} rule of ${n}.\n`, `$&- Our rule ${n}.\n`),
    text,
  );
  const before = () => [reset(), write(COPY, edited)];
  return { ...project, before, command: bmad('customize', 'big', '--from-edits') };
}

function sectionItems(bytes) {
  const { picked, reset, write, ...project } = projectWith(`sections-${bytes}`, bytes, 50);
  const items = picked.map((n) => `[[skill.section]]\nheading = "Part ${n}"\nappend = "- Our rule ${n}."\n`);
  return { ...project, before: () => [reset(), write(OVERRIDE, items.join('\n'))], command: bmad('install', '--yes') };
}

/** Customizing must grow in line with the file. */
export function largeSkill() {
  for (const [label, make] of [
    ['`--from-edits` of 20 added lines', fromEdits],
    ['50 section items', sectionItems],
  ]) {
    const contenders = { '100 KB': make(1e5), '1 MB': make(1e6) };
    const results = race(3, contenders);
    for (const { expectRules } of Object.values(contenders)) expectRules();
    show(label, results);
    ratio(`${label} on 1 MB`, results['1 MB'].ms / 1000, { unit: ' s', atMost: [2, 1] });
    ratio(`${label}, 1 MB against 100 KB`, results['1 MB'].ms / results['100 KB'].ms, { atMost: [10] });
  }
}
