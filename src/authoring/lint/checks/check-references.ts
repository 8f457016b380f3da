import path from 'node:path';
import { isFile, statIfPresent } from '../../../files/probe.js';
import { nearest } from '../../../files/text/nearest.js';
import { candidatePaths, findMentions } from '../../find-mentions.js';
import { instructionsAndDefaults, type Subject } from '../read-subject.js';
import type { Surroundings } from '../read-surroundings.js';
import type { LintReporter } from '../rules.js';

/** A plugin keeps its skills in `skills/NAME`, and may keep files that they share two folders above. */
function isInPluginFolder(skill: string, target: string): boolean {
  return path.basename(path.dirname(skill)) === 'skills' && isFile(path.join(skill, '../..', target));
}

export function checkMissingFiles(subject: Subject, { skills }: Surroundings, report: LintReporter): void {
  const { texts, folder } = subject;
  const exists = (file: string) =>
    file.startsWith('../')
      ? statIfPresent(path.join(folder.path, file)) !== undefined || skills.has(file.split('/')[1] ?? '')
      : texts.has(file);
  const inPlugin = new Set<string>();
  for (const [file, lines] of instructionsAndDefaults(subject)) {
    if (!subject.reached.has(file)) continue;
    for (const { target, line } of findMentions(file, lines, texts)) {
      const candidates = candidatePaths(file, target);
      if (candidates.some(exists)) continue;
      // Code is often named from the folder of its program, as utils/words.py for scripts/utils/words.py.
      if (/\/.*\.(py|[cm]?[jt]s)$/.test(target) && texts.has(`scripts/${target}`) && file !== 'SKILL.md') continue;
      // "The `references/x.md` of other-skill" is that skill's file.
      const { lead = '', text = '' } = lines[line - 1] ?? {};
      const wrapped = lead ? lines[line - 2]?.text : '';
      const words = `${wrapped} ${text}`.match(/[\w-]+/g) ?? [];
      if (words.some((word) => word !== subject.name && word.includes('-') && skills.has(word))) continue;
      if (candidates.every((candidate) => candidate.startsWith('../'))) {
        const fix = 'Move the file into the skill, or start the path with {project-root}.';
        report('file-outside', subject.at(file, line), `${target} is outside the skill, and nothing is there`, fix);
        continue;
      }
      if (!target.startsWith('.') && isInPluginFolder(folder.path, target)) {
        const issue = `${target} is in the plugin's folder, and is missing where the skill is installed alone`;
        if (!inPlugin.has(target)) report('file-outside', subject.at(file, line), issue, 'Move it into the skill.');
        inPlugin.add(target);
        continue;
      }
      const namesake = [...texts.keys()].find((other) => path.posix.basename(other) === path.posix.basename(target));
      const likely = namesake ?? candidates.flatMap((candidate) => nearest(candidate, texts.keys()))[0];
      const fix = likely ? `Did you mean ${likely}?` : 'Add the file, or remove the reference.';
      report('file-missing', subject.at(file, line), `${target} is named, but the skill has no such file`, fix);
    }
  }
}
