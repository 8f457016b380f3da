import path from 'node:path';
import { nearest } from '../../files/nearest.js';
import { statIfPresent } from '../../files/probe.js';
import { candidatePaths, findMentions } from '../find-mentions.js';
import { isForMaintainers } from '../skill-text.js';
import { stageGroups } from './check-stages.js';
import { instructionsAndDefaults, type Subject } from './read-subject.js';
import type { Surroundings } from './read-surroundings.js';
import type { Report } from './rules.js';

/** Files that an installer or a client looks for by name. */
const READ_BY_TOOLS =
  /^((assets\/)?module(\.yaml|-help\.csv)|(bmod|roster|retired)\.toml|bmad-(skill-)?manifest\.\w+|agents\/\w+\.yaml|(metadata|package(-lock)?)\.json|requirements\.txt|pyproject\.toml)$|(^|\/)__init__\.py$/;

export function checkMissingFiles(subject: Subject, { skills }: Surroundings, report: Report): void {
  const { texts, folder } = subject;
  const exists = (file: string) =>
    file.startsWith('../')
      ? statIfPresent(path.join(folder.path, file)) !== undefined || skills.has(file.split('/')[1] ?? '')
      : texts.has(file);
  for (const [file, lines] of instructionsAndDefaults(subject)) {
    if (!subject.reached.has(file)) continue;
    for (const { target, line } of findMentions(file, lines, texts)) {
      const candidates = candidatePaths(file, target);
      if (candidates.some(exists)) continue;
      // "The `references/x.md` of other-skill" is that skill's file.
      const words = lines[line - 1]?.text.match(/[\w-]+/g) ?? [];
      if (words.some((word) => word !== subject.name && word.includes('-') && skills.has(word))) continue;
      if (candidates.every((candidate) => candidate.startsWith('../'))) {
        const fix = 'Move the file into the skill, or start the path with {project-root}.';
        report('file-outside', subject.at(file, line), `${target} is outside the skill, and nothing is there`, fix);
        continue;
      }
      const namesake = [...texts.keys()].find((other) => path.posix.basename(other) === path.posix.basename(target));
      const likely = namesake ?? candidates.flatMap((candidate) => nearest(candidate, texts.keys()))[0];
      const fix = likely ? `Did you mean ${likely}?` : 'Add the file, or remove the reference.';
      report('file-missing', subject.at(file, line), `${target} is named, but the skill has no such file`, fix);
    }
  }
}

export function checkUnreachedFiles({ texts, reached, at }: Subject, report: Report): void {
  const stages = stageGroups(texts).flat();
  for (const file of texts.keys()) {
    if (reached.has(file) || stages.includes(file) || READ_BY_TOOLS.test(file) || isForMaintainers(file)) continue;
    const fix = 'Name it in SKILL.md or in a file that SKILL.md leads to, or delete it.';
    report('file-unreached', at(file), 'nothing leads from SKILL.md to this file, so no agent will open it', fix);
  }
}
