import { checkWithFacts } from '../../overrides/check/check-with-facts.js';
import { listCustomizable } from '../../overrides/list-customizable.js';
import type { SkillLocation } from '../../overrides/locate-skill.js';
import { resolveSkill } from '../../overrides/resolve-skill.js';
import { explainSkill } from '../explain-skill.js';
import { print, printJson, printTable, warn } from '../output.js';
import { printExplanation } from '../print/print-explanation.js';

export function printSkillChoices(root: string | undefined, json = false): void {
  const skills = listCustomizable(root);
  if (json) {
    printJson({ skills });
    return;
  }
  printTable(skills.map(({ name, layers }) => [name, layers.length ? `overrides: ${layers.join(', ')}` : '']));
  print(skills.length ? '\nRun `bmad customize SKILL` to see its values.' : 'No skill is installed.');
}

export async function printCustomizable(location: SkillLocation, json = false): Promise<void> {
  const resolution = resolveSkill(location, warn, { needsDefaults: false });
  const { layers, entries, warnings } = explainSkill(resolution);
  if (json || layers.length) printExplanation(layers, entries, { json });
  if (!json) {
    print(
      layers.length
        ? '\nChange a value with --set KEY=VALUE, or add to an array with --add KEY=VALUE.'
        : `${location.name} is not customized.`,
    );
    print('Change its text with --edit, or add a rule with --add skill.append=TEXT.');
  }
  warnings.forEach(warn);
  await checkWithFacts(resolution, warn);
}
