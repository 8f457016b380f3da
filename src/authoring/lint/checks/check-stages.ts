import path from 'node:path';
import { findCycles } from '../../../files/find-cycles.js';
import { isForMaintainers, isTemplate, namedBy, type SkillTexts } from '../../skill-text.js';
import type { Subject } from '../read-subject.js';
import type { LintReporter } from '../rules.js';

const STAGE_FILE = /^(?:(?:step|stage|phase)[-_](?:[a-z][-_])?)?(\d{1,2})[a-z]?[-_.].*md$/i;
const ENDS =
  /\b(last|final) (stage|step)|\b(workflow|skill|run|work|review) (is |has )?(now )?(complete|done|ends|ended|finished|over)|\bon_complete\b|\b(stop|halt|exit|end here|finish|sub-?agent)\b|\b(back|return) to\b.*\b(SKILL\.md|menu|caller)/i;
const CONDITION =
  /\b(when(ever)?|once|after(wards)?|until|if|unless|only|before|then|otherwise|as soon as|confirm\w*|approv\w+|select\w*|complet\w+|done|ready|auto\w*|immediately)\b/i;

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
    if (cycle.some(leaves)) continue;
    const issue = `${cycle.join(', ')} lead only to each other, so the work never ends`;
    report('stage-cycle', at(cycle.at(-1) as string), issue, 'Say when to leave the loop, or where the work stops.');
  }
}

export function checkStages(subject: Subject, report: LintReporter): void {
  const groups = stageGroups(subject.texts);
  for (const group of groups) checkGroup(group, groups.flat(), subject, report);
}
