import type { Diagnostic } from '../../files/errors.js';
import { formatCompactJson, formatJson } from '../../files/formats/format-json.js';
import { activateSkill } from '../../method/activate/activate-skill.js';
import { fitOutput, OUTPUT_LIMIT } from '../../method/activate/fit-output.js';
import { locateSkill } from '../../overrides/locate-skill.js';
import { formatDiagnostic, isTerminal, printError, warn, writeRaw } from '../output.js';

export interface ActivateRequest {
  skill: string;
  projectRoot?: string;
  var?: [string, string][];
  brief?: boolean;
  haveGuide?: boolean;
  agents?: boolean;
  part?: number;
}

/** An AI tool counts stdout and stderr together, so warnings get this share of the limit. The JSON has them all. */
const STDERR_ROOM = 2000;
const MORE_WARNINGS = 'The other warnings are in the JSON.';

function printWarnings(warnings: readonly Diagnostic[]): void {
  let left = STDERR_ROOM - MORE_WARNINGS.length - 1;
  for (const diagnostic of warnings) {
    // A style mark is three bytes here and five at most on a terminal.
    left -= Buffer.byteLength(formatDiagnostic('warning', diagnostic)) + 8;
    if (left < 0) break;
    warn(diagnostic);
  }
  if (left < 0) printError(MORE_WARNINGS);
}

export async function printActivation(request: ActivateRequest): Promise<void> {
  const { part = 1, brief, haveGuide, agents } = request;
  const location = locateSkill(request.skill, request.projectRoot);
  const { result, facts, warnings } = await activateSkill(location, {
    vars: new Map(request.var),
    brief,
    haveGuide,
    agents,
  });
  if (part === 1) printWarnings(warnings);
  const limit = OUTPUT_LIMIT - '\r\n'.length - (warnings.length ? STDERR_ROOM : 0);
  const output = fitOutput(result, facts, { limit, part });
  // Some AI tools run commands in a terminal, which also turns each line end into two characters.
  const indented = isTerminal(1) ? formatJson(output) : undefined;
  const fits = indented && Buffer.byteLength(indented.replaceAll('\n', '\r\n')) <= limit;
  writeRaw(`${fits ? indented : formatCompactJson(output)}\n`);
}
