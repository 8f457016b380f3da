import { BmadError, type Warn } from '../files/errors.js';
import { checkWithFacts } from '../overrides/check/check-with-facts.js';
import { resolveSkill } from '../overrides/resolve-skill.js';
import { listInstalledSkills } from '../project/installed-skills.js';

/** The mistakes in the overrides of the home folder's skills. A file for another skill may be meant for some project. */
export async function checkHomeOverrides(warn: Warn): Promise<void> {
  for (const { name, folder } of listInstalledSkills(undefined).values()) {
    try {
      const resolution = resolveSkill({ name, folder }, warn, { needsDefaults: false });
      if (resolution.layers.length > 1) await checkWithFacts(resolution, warn);
    } catch (error) {
      if (!(error instanceof BmadError)) throw error;
      warn(error.diagnostic);
    }
  }
}
