import path from 'node:path';
import { carryOut } from '../change/apply/carry-out.js';
import { diagnose, ignoreWarnings } from '../files/errors.js';
import { planViews } from '../method/register/plan-views.js';
import { projectPlace } from '../targets/places.js';
import { warn } from './output.js';

/** For the project that holds this script. A skill must start even where nothing can be written, so this only warns. */
export async function refreshViews(): Promise<void> {
  const place = projectPlace(path.resolve(process.argv[1] as string, '..', '..', '..'));
  try {
    await carryOut(place, (snapshot) => planViews(snapshot, ignoreWarnings), {
      warn,
      command: 'refresh',
      unrecorded: true,
    });
  } catch (error) {
    const problem = diagnose(error);
    warn({ ...problem, message: `the YAML views were not refreshed: ${problem.message}` });
  }
}
