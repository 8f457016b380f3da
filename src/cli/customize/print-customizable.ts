import { explainLayers } from '../../config/explain.js';
import { checkWithFacts } from '../../customize/check/check-with-facts.js';
import { listCustomizable } from '../../customize/list-customizable.js';
import type { SkillLocation } from '../../customize/locate-skill.js';
import { resolveSkill } from '../../customize/resolve-skill.js';
import { print, printJson, printTable, warn } from '../output.js';
import { printExplanation } from '../print/print-explanation.js';

export function printSkillChoices(root: string, json = false): void {
  const skills = listCustomizable(root);
  if (json) {
    printJson({ skills });
    return;
  }
  printTable(skills.map(({ name, layers }) => [name, layers.length ? `overrides: ${layers.join(', ')}` : '']));
  print(skills.length ? '\nRun `bmad customize SKILL` to see its values.' : 'No installed skill can be customized.');
}

export async function printCustomizable(location: SkillLocation, json = false): Promise<void> {
  const resolution = resolveSkill(location, warn);
  printExplanation(resolution.layers, explainLayers(resolution.layers), { json });
  if (!json) print('\nChange a value with --set KEY=VALUE, or add to an array with --add KEY=VALUE.');
  await checkWithFacts(resolution, warn);
}
