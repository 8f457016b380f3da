import path from 'node:path';
import { findCycles } from '../../../files/find-cycles.js';
import { findMentions } from '../../find-mentions.js';
import { isExample, matchLines } from '../../read-prose.js';
import { hasWord, isForMaintainers, isTemplate, namedBy, type SkillTexts } from '../../skill-text.js';
import type { Subject } from '../read-subject.js';
import type { LintReporter } from '../rules.js';

const STAGE_FILE = /^(?:(?:step|stage|phase)[-_](?:[a-z][-_])?)?(\d{1,2})[a-z]?[-_.].*md$/i;
const ENDS =
  /\b(last|final) (stage|step)|\b(workflow|skill|run|work|review) (is |has )?(now )?(complete|done|ends|ended|finished|over)|\bon_complete\b|\b(stop|halt|exit|end here|finish|sub-?agent)\b|\b(back|return) to\b.*\b(SKILL\.md|menu|caller)/i;
const CONDITION =
  /\b(when(ever)?|once|after(wards)?|until|if|unless|only|before|then|otherwise|as soon as|confirm\w*|approv\w+|select\w*|complet\w+|done|ready|auto\w*|immediately)\b/i;

/** "Go on to" a stage by its file, with or without the extension, or by its number. */
const GOES_ON =
  /\b(?:(?:go on|go|proceed|continue|move on|move|advance|hand off) (?:to|with|at)|next(?: stage| step)?(?::| is)) \W{0,3}(?:(?:\{skill-root\}\/|[\w.-]+\/)*((?:(?:step|stage|phase)[-_])?\d{1,2}[a-z]?[-_][a-z][\w-]*)(?![\w/-]|\.(?!md)\w)|stage (\d+)\b)/gi;

const numberOf = (file: string): number => Number(STAGE_FILE.exec(path.posix.basename(file))?.[1]);

/** Numbered Markdown files, by folder and in order. One such file alone is no sequence. */
export function stageGroups(texts: SkillTexts): string[][] {
  const groups = new Map<string, string[]>();
  for (const file of texts.keys()) {
    const folder = path.posix.dirname(file);
    if (Number.isNaN(numberOf(file)) || isTemplate(folder.concat('/')) || isForMaintainers(file)) continue;
    groups.set(folder, [...(groups.get(folder) ?? []), file]);
  }
  return [...groups.values()]
    .filter((files) => files.length > 1)
    .map((files) => files.sort((a, b) => numberOf(a) - numberOf(b)));
}

function checkGroup(group: string[], all: string[], { texts, reached, at }: Subject, report: LintReporter): void {
  const text = (file: string) => texts.get(file) ?? '';
  const namers = new Map([...reached.keys(), ...all].map((file) => [file, namedBy(texts, file)]));
  const names = (from: string, to: string) => from !== to && namers.get(from)?.(to);
  const edges = new Map(all.map((from) => [from, all.filter((to) => names(from, to))]));
  const next = (file: string) => edges.get(file) ?? [];
  const routers = [...reached.keys()].filter((file) => !all.includes(file));
  const isRouted = (stage: string) => routers.some((router) => names(router, stage));
  const later = (stage: string) => group.filter((other) => numberOf(other) > numberOf(stage));
  const live = group.filter((stage) => reached.has(stage));

  for (const stage of group.filter((file) => !reached.has(file))) {
    const fix = 'Name it in the stage before it or in SKILL.md, or delete it.';
    report('stage-unreachable', at(stage), 'no stage that can be reached leads to this one', fix);
  }
  for (const stage of live) {
    const [following] = later(stage);
    const handOff = next(stage).find((target) => later(stage).includes(target));
    if (following && !next(stage).length && !later(stage).some(isRouted) && !ENDS.test(text(stage))) {
      const issue = 'this stage is not the last, and names no stage to go on to';
      report('stage-dead-end', at(stage), issue, `Say when to go on to ${following}, or that the work ends here.`);
    } else if (handOff && !CONDITION.test(text(stage))) {
      const line =
        text(stage)
          .split('\n')
          .findIndex((candidate) => candidate.includes(path.posix.parse(handOff).name)) + 1;
      const fix = 'Say what must be true first, as in "When the user has agreed to the outline, …".';
      report('stage-no-condition', at(stage, line), `this stage goes on to ${handOff} without saying when`, fix);
    }
  }
  for (const cycle of findCycles(live, next)) {
    const leaves = (stage: string) =>
      ENDS.test(text(stage)) || [...next(stage), ...later(stage).filter(isRouted)].some((to) => !cycle.includes(to));
    // Numbered chapters say "see" of each other, and that leads nowhere.
    const onlyCites = (stage: string) => {
      const orders = text(stage).replace(/\bsee (also )?\S+/gi, '');
      return !next(stage).some((to) => orders.includes(path.posix.parse(to).name));
    };
    if (cycle.some(leaves) || cycle.some(onlyCites)) continue;
    const issue = `${cycle.join(', ')} lead only to each other, so the work never ends`;
    report('stage-cycle', at(cycle.at(-1) as string), issue, 'Say when to leave the loop, or where the work stops.');
  }
}

/** A path into one of the skill's folders is `file-missing` already. This finds the other ways to name a stage. */
function checkHandOffs(stage: string, all: string[], { texts, instructions, at }: Subject, report: LintReporter): void {
  const lines = instructions.get(stage) ?? [];
  const accounted = [...texts.keys(), ...findMentions(stage, lines, texts).map(({ target }) => target)];
  const prefixOf = (file: string) => path.posix.basename(file).replace(/\d.*/, '');
  const lacksFile = (name: string) =>
    prefixOf(name) === prefixOf(stage) && !accounted.some((file) => path.posix.basename(file).startsWith(name));
  const lacksNumber = (number: string) =>
    !all.some((other) => numberOf(other) === Number(number)) &&
    !lines.some(({ text }) => text.startsWith('#') && hasWord(text.toLowerCase(), `stage ${number}`));
  const prose = lines.filter(({ fence }) => fence === undefined);
  for (const [{ 1: name, 2: number = '', index }, line] of matchLines(prose, GOES_ON)) {
    if (isExample(line, index) || !(name ? lacksFile(name) : lacksNumber(number))) continue;
    const issue = `this goes on to ${name ?? `stage ${number}`}, and there is no such stage`;
    report('stage-missing', at(stage, line.number), issue, 'Add that stage, or say that the work ends here.');
  }
}

export function checkStages(subject: Subject, report: LintReporter): void {
  const groups = stageGroups(subject.texts);
  for (const group of groups) checkGroup(group, groups.flat(), subject, report);
  for (const stage of groups.flat()) checkHandOffs(stage, groups.flat(), subject, report);
}
