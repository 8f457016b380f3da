import { BmadError, type Warn } from '../../files/errors.js';
import { readConfig } from '../config/read-config.js';
import type { FactFinder } from '../find-facts.js';
import { overrideFacts } from '../override-facts.js';
import type { Resolution } from '../resolve-skill.js';
import { checkResolution } from './check-resolution.js';

async function loadFinder(resolution: Resolution, warn: Warn): Promise<FactFinder | undefined> {
  const { createFactFinder } = await import('../find-facts.js');
  try {
    const { projectRoot } = resolution;
    return createFactFinder(
      resolution,
      projectRoot ? readConfig(projectRoot, warn, resolution.packages).values : new Map(),
    );
  } catch (error) {
    // The overrides are sound without the configuration; only the paths of their facts cannot be checked.
    if (!(error instanceof BmadError)) throw error;
    warn(error.diagnostic);
    return undefined;
  }
}

/** `checkResolution` for a caller with no fact finder of its own. Returns the finder, if one was needed. */
export async function checkWithFacts(resolution: Resolution, warn: Warn): Promise<FactFinder | undefined> {
  const finder = overrideFacts(resolution).length ? await loadFinder(resolution, warn) : undefined;
  checkResolution(resolution, warn, finder);
  return finder;
}
