import path from 'node:path';
import type { Command } from 'commander';
import { bundleSkills, saveBundle } from '../../authoring/bundle/bundle-skills.js';
import { estimateTokens } from '../../authoring/skill-text.js';
import { expandHome } from '../../files/user-folders.js';

import { addExamples, addProjectOption, type ProjectOption } from '../options/options.js';
import { displayPath, plural, print, printJson, warn, writeRaw } from '../output.js';

interface BundleFlags extends ProjectOption {
  out?: string;
  user?: boolean;
  json?: boolean;
}

async function run(names: string[], flags: BundleFlags): Promise<void> {
  const { xml, skills, files } = await bundleSkills(names, flags, warn);
  const file = flags.out === undefined ? undefined : path.resolve(expandHome(flags.out));
  const tokens = estimateTokens(xml);
  if (file) saveBundle(file, xml);
  if (flags.json) printJson({ status: 'ok', skills, files, tokens, ...(file ? { path: file } : { xml }) });
  else if (!file) writeRaw(xml);
  else
    print(
      `Wrote ${displayPath(file)}: ${plural(skills.length, 'skill')}, ${plural(files.length, 'file')}, about ${tokens} tokens.`,
    );
}

export function define(command: Command): void {
  command
    .argument('<skill...>', "a skill's name or folder; the chat starts with the first")
    .option('-o, --out <file>', 'write the bundle to this file instead of printing it')
    .option('--user', 'include your personal overrides and settings')
    .option('--json', 'print JSON')
    .action(run);
  addProjectOption(command);
  addExamples(command, 'bmad bundle bmad-agent-pm --out pm.xml');
}
