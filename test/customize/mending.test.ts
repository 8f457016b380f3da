import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { typedValue } from '../../src/overrides/edit/typed-edits.js';
import { commandLine, typedText } from '../../src/overrides/mend/mend-command.js';
import { BIN, sandbox, skillText } from '../support/sandbox.js';
import { HAS_TERMINAL, terminal } from '../support/terminal.js';

const [COPY, OVERRIDE] = ['.claude/skills/check/SKILL.md', '_bmad/custom/check.toml'];
const body = (command, heading) =>
  `Read the diff, then run ${command}.\n\n## ${heading}\n\nBe brief.\n\n## End\n\nStop.`;
const REPLACE = '# Ours.\n[[skill.replace]]\nfind = "npm test"\nwith = "make check"\n';
const SECTION = '[[skill.section]]\nid = "style"\nheading = "Style"\nappend = "Be kind."\n';

/** A project with `override`, whose git source has since reworded the command and the heading. */
function behind(override, ref = '') {
  const project = sandbox({ [OVERRIDE]: override });
  const source = project.at('../kit').write({ 'check/SKILL.md': skillText('check', body('npm test', 'Style')) });
  source.commit();
  source.git('tag v1.0.0');
  project.ok(`add ${source.url}${ref} --no-core --tools claude-code`);
  source.write({ 'check/SKILL.md': skillText('check', body('npm run test', "Style's rules")) }).commit();
  source.git('tag v2.0.0');
  return project;
}

const commandsIn = (text) => text.match(/(?<=^ +)bmad customize .*/gm);
const paste = (project, line) => project.run('sh', ['-c', `bmad() { "${process.execPath}" "${BIN}" "$@"; }; ${line}`]);

describe.skipIf(process.platform === 'win32')('unattended', () => {
  test('outdated foresees what is stranded, and the hints of update mend it and update the module', () => {
    const project = behind(REPLACE + SECTION);
    expect(project.ok('outdated --json').json).toMatchObject({ held: ['kit'], stranded: [{ line: 2 }, { line: 5 }] });
    expect(project.ok('outdated').stdout).toContain('outdated, would strand an override');
    const [takeWords, , takeHeading] = commandsIn(project.bmad('update').stderr);
    expect(takeWords).toMatch(/^bmad customize check --set skill.replace.@\w{6}.find='npm run test' --update$/);

    const first = paste(project, takeWords);
    expect([first.code, commandsIn(first.stderr)[0]]).toEqual([1, takeHeading]);
    expect(paste(project, takeHeading).code).toBe(0);
    expect(project.read(COPY)).toContain("run make check.\n\n## Style's rules\n\nBe brief.\n\nBe kind.");
    expect(project.read(OVERRIDE)).toContain('# Ours.\n[[skill.replace]]\nfind = "npm run test"');
    project.ok('install --frozen');
  });

  test('the hint of a moved pin moves it too, and one rollback undoes it all', () => {
    const project = behind(REPLACE, '#v1.0.0');
    const [, drop] = commandsIn(project.bmad('update --pin kit=v2.0.0').stderr);
    const before = [project.read(OVERRIDE), project.read(COPY), project.lock()];
    expect(paste(project, drop).code).toBe(0);
    expect([project.read(OVERRIDE).includes('find'), project.read(COPY).includes('npm run test')]).toEqual([
      false,
      true,
    ]);
    project.ok('rollback');
    expect([project.read(OVERRIDE), project.read(COPY), project.lock()]).toEqual(before);
  });

  test('outdated foresees it when a baseline moves the version', () => {
    const house = behind('', '#v1.0.0');
    house.commit();
    const project = house.at('../shop').write({ [OVERRIDE]: REPLACE });
    project.ok(`add ${house.url} --extend`);
    house.ok('update --pin kit=v2.0.0');
    house.commit();
    expect(project.ok('outdated').stdout).toMatch(/\(baseline\).*would strand an override/);
    expect(paste(project, commandsIn(project.bmad('update').stderr)[0]).code).toBe(0);
    expect(project.read(COPY)).toContain("make check.\n\n## Style's");
  });

  test('--update refuses what does not fit the new version, and writes nothing', () => {
    const project = behind(SECTION);
    const before = project.snapshot();
    expect(project.bmad('customize check --set skill.section.style.heading=Tone --update').stderr).toContain(
      'no heading "Tone"',
    );
    expect(project.snapshot()).toEqual(before);
  });
});

describe.runIf(HAS_TERMINAL)('on a terminal', () => {
  const ASK = 'What should happen to it?';

  test('update takes the nearest text for one item, and another section for the next', async () => {
    const project = behind(REPLACE + SECTION);
    const screen = terminal(project, 'update');
    expect(await screen.sees(ASK)).toMatch(
      /You replace\n.*npm test.*-Read the diff, then run npm run test.\n│ +\+Read the diff, then run make check/s,
    );
    await screen.answer(ASK);
    await screen.answer(ASK, 'Down');
    await screen.answer('Which section?', 'Down');
    await screen.answer('Keep this change?');
    expect(await screen.exitCode()).toBe(0);
    expect(project.read(COPY)).toMatch(/run make check.\n\n## Style's rules.*Stop.\n\nBe kind.\n$/s);
  });

  test('an edit that does not fit is kept for another try', async () => {
    const project = behind(REPLACE);
    const screen = terminal(project, 'update');
    await screen.answer(ASK, 'Down');
    await screen.answer('Replace this text', 's');
    await screen.answer('With', ' all');
    await screen.sees('That does not fit');
    await screen.answer(ASK);
    await screen.answer('Replace this text', 'BSpace');
    await screen.answer('With');
    await screen.answer('Keep this change?');
    expect([await screen.exitCode(), project.read(COPY)]).toEqual([0, expect.stringContaining('run make check all.')]);
  });

  test('an item with no words left is given the line that is most like its old one', async () => {
    const project = behind('[[skill.replace]]\nfind = "npm test."\nwith = "npm test. Twice."\n');
    project
      .at('../kit')
      .write({ 'check/SKILL.md': skillText('check', 'The latest notes.\n\nRead the diff, then run CI!') })
      .commit();
    const screen = terminal(project, 'update');
    await screen.sees('The nearest is now line 8');
    for (const question of [ASK, 'Which line of the new', 'Replace this text', 'With', 'Keep this change?'])
      await screen.answer(question);
    expect([await screen.exitCode(), project.read(COPY)]).toEqual([0, expect.stringContaining('then run CI! Twice.')]);
  });

  test('the editor opens the new version with the item at the nearest text', async () => {
    const project = behind(REPLACE).write({
      '../edit.sh': 'sed "s/make check/make all/" "$1" > "$1.new"; mv "$1.new" "$1"',
    });
    const screen = terminal(project, 'update', { env: { VISUAL: 'sh ../edit.sh' } });
    await screen.answer(ASK, 'Down', 'Down');
    await screen.answer('Keep this change?');
    expect([await screen.exitCode(), project.read(COPY)]).toEqual([
      0,
      expect.stringContaining("run make all.\n\n## Style's"),
    ]);
  });

  test('to hold a module saves none of the answers on it, and to drop an item updates it', async () => {
    const project = behind(REPLACE + SECTION);
    const before = project.snapshot();
    const holding = terminal(project, 'update');
    await holding.answer(ASK);
    await holding.answer(ASK, 'Up');
    expect([await holding.exitCode(), project.snapshot()]).toEqual([1, before]);

    const dropping = terminal(project, 'update');
    await dropping.answer(ASK);
    await dropping.answer(ASK, 'Up', 'Up');
    expect([await dropping.exitCode(), project.read(OVERRIDE).includes('Be kind')]).toEqual([0, false]);
  });
});

const HARD = [
  "don't",
  '"quoted"',
  '$(echo x) `echo y` !!',
  'two\nlines',
  'a\u202eb\u001b[2J',
  ' edge ',
  '',
  '~/x',
  '-x',
  'C:\\new',
  'true',
];

test.skipIf(process.platform === 'win32')('any text gets through a shell and --set as it is', () => {
  const line = commandLine(HARD.map((text) => `key=${typedText(text)}`));
  const words = execFileSync('sh', ['-c', `bmad() { printf '%s\\0' "$@"; }; ${line}`], { encoding: 'utf8' }).split(
    '\0',
  );
  expect(words.slice(0, -1).map((word) => typedValue('key', word.slice('key='.length), ''))).toEqual(HARD);
  expect(line).not.toMatch(/\p{C}/u);
});
