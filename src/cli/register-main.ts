import path from 'node:path';
import { parseArgs } from 'node:util';
import { UsageError } from '../files/errors.js';
import { checkRegistration } from '../method/register/check-registration.js';
import { findProject } from '../project/find-project.js';
import { projectPlace } from '../targets/places.js';
import { print, printJson, reportFailure, showEveryWarning, warn } from './output.js';
import { registerFolder } from './register-folder.js';

const HELP = `Usage: node register.cjs [--check] [--project-root <folder>] [--answers <json>]

Registers the module in this skill's assets/: its configuration and its help rows. Prints JSON.

  --check                   write nothing; print the status and the questions
  --project-root <folder>   the project (default: the nearest with _bmad/, else the working directory)
  --answers <json>          an object of keys and values, or @ and the name of a file that holds one
  --verbose                 print every warning

Example:
  node register.cjs --project-root . --answers '{"project_name": "shop"}'`;

function readFlags() {
  const [flag, text] = [{ type: 'boolean' }, { type: 'string' }] as const;
  try {
    return parseArgs({
      options: { help: { ...flag, short: 'h' }, check: flag, verbose: flag, 'project-root': text, answers: text },
    }).values;
  } catch (cause) {
    throw new UsageError({ code: 'usage', message: (cause as Error).message, hint: 'Run it with --help.' }, { cause });
  }
}

/** The script that a standalone or setup skill carries in its `scripts/`. */
async function main(): Promise<void> {
  const flags = readFlags();
  if (flags.help) return print(HELP);
  if (flags.verbose) showEveryWarning();
  const place = projectPlace(findProject(flags['project-root']) ?? '.');
  const skill = path.dirname(__dirname);
  return flags.check ? printJson(checkRegistration(place, skill, warn)) : registerFolder(place, skill, flags.answers);
}

main().catch((error) => reportFailure(error, { json: true }));
