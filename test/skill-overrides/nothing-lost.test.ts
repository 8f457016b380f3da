// Draws layers, items, hand edits and new versions. The oracle reads the installed file line by line, and knows
// nothing of how it is rendered.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { plannedProject } from '../install/planner.js';
import { ADD, extending, findings, keepEdits, replace, section, UPDATE } from './scenarios.js';

const [SOURCE, COPY] = ['up/check/SKILL.md', '.claude/skills/check/SKILL.md'];
const LAYERS = [
  'org/_bmad/custom/check.toml',
  '_bmad/custom/_shared/all.toml',
  '_bmad/custom/check.toml',
  '_bmad/custom/check.user.toml',
];
const HEADER = '---\nname: check\ndescription: Checks. Use when asked.\n---\n';
const HEADINGS = ['Always', 'Sandbox', 'Notes', 'Never'];
const FIRST = [
  '# Check',
  'Rule a.',
  '## Always',
  'Rule b.',
  'Rule c.',
  '## Sandbox',
  'Rule d.',
  '### Notes',
  'Rule e.',
  '## Never',
  'Rule f.',
];
const pageOf = (blocks) => `${HEADER}\n${blocks.join('\n\n')}\n`;

const heading = fc.constantFrom(...HEADINGS);
const rule = fc.constantFrom(...'abcdef').map((letter) => `Rule ${letter}.`);
const item = fc.oneof(
  fc.record({ kind: fc.constantFrom('append', 'prepend', 'with'), heading }),
  fc.record({ kind: fc.constantFrom('line', 'word'), rule }),
  fc.record({ kind: fc.constant('rename'), heading }),
);
const step = fc.oneof(
  fc.record({ write: item, layer: fc.constantFrom(...LAYERS), id: fc.constantFrom('own', 'own', 'own', 'same') }),
  fc.record({
    source: fc.constantFrom('delete', 'move', 'heading', 'glue', 'add'),
    at: fc.nat(),
    to: fc.nat(),
    force: fc.boolean(),
  }),
  fc.record({ editAt: fc.nat(), keep: fc.boolean() }),
);

function itemText({ kind, heading: name, rule: find }, mark) {
  if (kind === 'rename') return replace(`# ${name}`, `# ${name} ${mark}`);
  if (find) return replace(find.slice(0, -1), kind === 'line' ? `${find}\n${mark}` : mark);
  return section(name, kind, mark);
}

function nextVersion(blocks, { source, at, to }, n) {
  const [from, place] = [1 + (at % Math.max(1, blocks.length - 1)), 1 + (to % blocks.length)];
  if (source === 'delete') return blocks.toSpliced(from, 1 + (to % 2));
  if (source === 'move') return blocks.toSpliced(from, 1).toSpliced(place, 0, ...blocks.slice(from, from + 1));
  if (source === 'glue') return blocks.map((block, index) => (index === from ? block.replace('Rule', 'xRule') : block));
  return blocks.toSpliced(place, 0, source === 'heading' ? `${to % 2 ? '##' : '###'} New ${n}` : `Upstream ${n}.`);
}

/** The headings above a mark, the nearest last. Nothing if the mark is not there as a word of its own. */
function headingsOver(text, mark) {
  let open = [];
  for (const line of text.split('\n')) {
    const level = /^#+(?= )/.exec(line)?.[0].length;
    if (level) open = [...open.filter((one) => one.level < level), { level, words: line.slice(level + 1) }];
    if (new RegExp(`\\b${mark}\\b`).test(line)) return open.map(({ words }) => words);
  }
  return undefined;
}

/** Whether a message points at the item that holds this mark. */
function pointsAt(project, { file, line }, mark) {
  if (!file?.endsWith('.toml') || !line || !project.exists(file)) return false;
  const [first, ...rest] = project
    .read(file)
    .split('\n')
    .slice(line - 1);
  return `${first}\n${rest.join('\n').split(/^\[/m)[0]}`.includes(mark);
}

async function run(project, work) {
  project.warnings.length = 0;
  const planned = await work();
  const { notes = [], errors = [], modules = [] } = planned.install ?? planned;
  const held = modules.flatMap((module) => module.held ?? []);
  return { isHeld: held.length > 0, said: [...project.warnings, ...notes, ...errors, ...held] };
}

async function play(steps) {
  const project = plannedProject({ [SOURCE]: pageOf(FIRST), ...extending('org') });
  await project.play(ADD);
  let blocks = FIRST;
  /** By mark: what its writer meant, and the headings that it had when it was last seen. */
  const marks = new Map();
  for (const [n, now] of steps.entries()) {
    const mark = `MARK${n}x`;
    let work = () => project.play({ ...UPDATE, force: now.force ?? true });
    if (now.write) {
      const { write, layer } = now;
      const text = project.exists(layer)
        ? project.read(layer)
        : layer.includes('_shared')
          ? 'applies_to = ["*"]\n'
          : '';
      const key = `${itemText(write, '').split('\n')[0]} ${now.id}`;
      const id =
        now.id === 'same' && ![...marks.values()].some((one) => one.key === key && one.layer === layer)
          ? 'same'
          : mark.toLowerCase();
      project.write({ [layer]: `${text}\n${itemText(write, mark)}id = "${id}"\n` });
      marks.set(mark, { ...write, layer, key: id === 'same' ? key : undefined });
    } else if (now.source) {
      blocks = nextVersion(blocks, now, n);
      project.write({ [SOURCE]: pageOf(blocks) });
    } else {
      const lines = project.read(COPY).split('\n');
      project.write({ [COPY]: lines.toSpliced(6 + (now.editAt % (lines.length - 6)), 0, mark).join('\n') });
      marks.set(mark, { kind: 'hand', seen: headingsOver(project.read(COPY), mark) });
      if (now.keep) work = () => keepEdits(project).catch((error) => (error.diagnostic ? {} : Promise.reject(error)));
    }

    const { isHeld, said } = await run(project, work);
    const [text, standing] = [project.read(COPY), findings(project)];
    const backups = project.files('_bmad/backups').map((file) => project.read(`_bmad/backups/${file}`));
    for (const [one, meant] of marks) {
      const { kind, key, layer, seen } = meant;
      if (
        key &&
        [...marks.values()].some((other) => other.key === key && LAYERS.indexOf(other.layer) > LAYERS.indexOf(layer))
      )
        continue;
      const over = headingsOver(text, one);
      const isNamed = (messages) => messages.some((message) => pointsAt(project, message, one));
      const isOverride = LAYERS.some((file) => project.exists(file) && project.read(file).includes(one));
      const story = `${one} (${kind}) after step ${n}:\n${text}\n${JSON.stringify(said)}`;
      if (!over && !isOverride) {
        expect(backups.join(), story).toContain(one);
        expect(
          said.some(({ file }) => file === project.path(COPY)),
          story,
        ).toBe(true);
        marks.delete(one);
      } else if (!over) {
        // While a module is held, what is new waits, and doctor says that the copies are behind.
        expect(isNamed(standing) || (isHeld && !seen), story).toBe(true);
        if (seen) expect(isNamed(said), story).toBe(true);
      } else if (['append', 'prepend', 'with'].includes(kind) && !over.includes(meant.heading)) {
        expect(isNamed(standing), story).toBe(true);
      } else if (seen && !['word', 'rename'].includes(kind) && over.at(-1) !== seen.at(-1)) {
        expect(isNamed(said), story).toBe(true);
      }
      meant.seen = over;
    }
  }
}

test('each marked text is under its heading or named in a message, and each one that is removed is in a backup', async () => {
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 8 }), play), {
    numRuns: Number(process.env.RUNS ?? 30),
  });
}, 600_000);
