import { checkResolution } from '../customize/check/check-resolution.js';
import { locateSkill } from '../customize/locate-skill.js';
import { resolveSkill } from '../customize/resolve-skill.js';
import { spotFacts } from '../customize/spot-facts.js';
import type { Diagnostic } from '../files/errors.js';
import { reportFailure, warn } from './output.js';
import { printResolution, type ResolveRequest } from './print/print-resolution.js';

/** The file that holds the full command line of this program. The build fills it in. */
declare const BMAD_MAIN: string;

/** Reads the plain form of `resolve`. Anything else, mistakes included, is left to the full command line. */
function plainResolve([command, ...args]: string[]): ResolveRequest | undefined {
  if (command !== 'resolve') return undefined;
  const request: ResolveRequest = { skill: '' };
  for (let i = 0; i < args.length; i += 2) {
    const [flag, value] = [args[i], args[i + 1]];
    if (!value || value.startsWith('-')) return undefined;
    if (flag === '--skill' || flag === '-s') request.skill = value;
    else if (flag === '--key' || flag === '-k') request.key = [...(request.key ?? []), value];
    else if (flag === '--project-root' || flag === '-p') request.projectRoot = value;
    else return undefined;
  }
  return request.skill ? request : undefined;
}

/** Does the whole work, unless a `file:` fact needs the globber. Then it prints nothing and returns false. */
function resolveQuickly(request: ResolveRequest): boolean {
  const warnings: Diagnostic[] = [];
  const location = locateSkill(request.skill, request.projectRoot);
  const resolution = resolveSkill(location, (warning) => warnings.push(warning));
  if (!spotFacts(resolution)) return false;
  warnings.forEach(warn);
  printResolution(resolution, request.key);
  checkResolution(resolution, warn);
  return true;
}

function runFullProgram(): void {
  // From version 22.8, Node can keep what it compiles for the next run. It checks each file before it trusts the copy.
  (module.require('node:module') as { enableCompileCache?(): void }).enableCompileCache?.();
  module.require(BMAD_MAIN);
}

// `resolve` runs each time a skill starts, so it is served from this one small file.
const request = plainResolve(process.argv.slice(2));
try {
  if (!request || !resolveQuickly(request)) runFullProgram();
} catch (error) {
  reportFailure(error);
}
