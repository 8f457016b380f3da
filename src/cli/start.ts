import { checkWithFacts } from '../overrides/check/check-with-facts.js';
import { locateSkill } from '../overrides/locate-skill.js';
import { resolveSkill } from '../overrides/resolve-skill.js';
import { reportFailure, warn } from './output.js';
import { printActivation } from './print/print-activation.js';
import { printResolution, type ResolveRequest } from './print/print-resolution.js';

/** Reads the plain forms of `resolve` and `activate`. Anything else, mistakes included, is left to the full command line. */
function plainRequest(command: string | undefined, args: string[]): ResolveRequest | undefined {
  if (command !== 'resolve' && command !== 'activate') return undefined;
  const request: ResolveRequest = { skill: '' };
  for (let i = 0; i < args.length; i += 2) {
    const [flag, value] = [args[i], args[i + 1]];
    if (!value || value.startsWith('-')) return undefined;
    if (flag === '--skill' || flag === '-s') request.skill = value;
    else if (command === 'resolve' && (flag === '--key' || flag === '-k'))
      request.key = [...(request.key ?? []), value];
    else if (flag === '--project-root' || flag === '-p') request.projectRoot = value;
    else return undefined;
  }
  return request.skill ? request : undefined;
}

async function resolvePlainly({ skill, projectRoot, key }: ResolveRequest): Promise<void> {
  const resolution = resolveSkill(locateSkill(skill, projectRoot), warn);
  printResolution(resolution, key);
  await checkWithFacts(resolution, warn);
}

function runFullProgram(): void {
  // From version 22.8, Node can keep what it compiles for the next run. It checks each file before it trusts the copy.
  (module.require('node:module') as { enableCompileCache?(): void }).enableCompileCache?.();
  module.require('./lib/main.cjs');
}

async function dispatch([command, ...args]: string[]): Promise<void> {
  const request = plainRequest(command, args);
  if (request && command === 'activate') return printActivation(request);
  if (request) return resolvePlainly(request);
  runFullProgram();
}

/**
 * `resolve` or `activate` runs each time a skill starts, so the build puts all that this file imports into the start
 * file, which serves them alone. It calls this function when Node was started with that file.
 */
export function start(): void {
  // Nothing is left to do by then, and taking V8's heap apart piece by piece takes milliseconds.
  process.once('beforeExit', () => process.exit());
  dispatch(process.argv.slice(2)).catch(reportFailure);
}
