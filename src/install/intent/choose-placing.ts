import { UsageError } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import { projectName } from '../../project/lock/copies.js';
import { type Lock, originsOf } from '../../project/lock/lock.js';
import { requireTool } from '../../targets/tools.js';
import type { Request } from '../start/request.js';
import type { PlacingChoices } from './intent.js';

/** The names of modules, extensions and entries. */
export const groupNames = (lock: Lock | undefined): string[] =>
  originsOf(lock).flatMap(({ name, origin }) => [name, origin.entry ?? name]);

function refuseUnknown(names: string[], lock: Lock | undefined): void {
  const known = [...groupNames(lock), ...(lock?.modules.flatMap(({ skills }) => skills) ?? [])];
  const unknown = names.find((name) => !known.includes(projectName(lock?.modules ?? [], name)));
  if (unknown)
    throw new UsageError({
      code: 'unknown-skill',
      message: `no installed module or skill is called "${unknown}"`,
      hint: suggest(unknown, known, '`bmad list` shows what is installed.'),
    });
}

/** What a request says about the tools of single entries and skills. */
export function choosePlacing(request: Request, lock: Lock | undefined): PlacingChoices {
  const idsOf = (names: string[] = []) => names.map((name) => requireTool(name).id);
  const withheld = request.withhold && { names: request.withhold.names, tools: idsOf(request.withhold.tools) };
  if (withheld) refuseUnknown(withheld.names, lock);
  const includeFor = request.tools?.length ? idsOf(request.tools) : undefined;
  return { withheld, include: request.include ?? [], includeFor, link: request.link };
}
