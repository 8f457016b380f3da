import type { Command } from 'commander';
import { placeOf } from '../change-options.js';
import { addInstallOptions, type InstallFlags, toRequest } from '../install-options.js';
import { addExamples, collectList } from '../options.js';
import { runChange } from '../run-change.js';

interface Flags extends InstallFlags {
  modules?: string[];
  skill?: string[];
  list?: boolean;
}

async function add(sources: string[], flags: Flags): Promise<void> {
  const place = placeOf(flags);
  const skills = flags.skill?.includes('*') ? undefined : flags.skill;
  const request = { ...toRequest(flags), sources, modules: flags.modules, skills, onlyFromSources: true };
  if (flags.list) return (await import('../print/print-offers.js')).printSources(place, request, flags.json);
  return runChange({ command: 'add', place, flags, request });
}

export function define(command: Command): void {
  command
    .argument('<sources...>', 'a folder, a .tgz, a git URL, github:owner/repo, npm:name or bundled:module')
    .option('--list', 'show what the source holds, and stop')
    .option('--modules <codes>', 'take only these modules', collectList)
    .option('--skill <names>', 'take only these skills', collectList)
    .action(add);
  addInstallOptions(command);
  addExamples(
    command,
    'bmad add ./modules/house-rules',
    'bmad add github:owner/repo#v1.2.0 --skill code-review',
    'bmad add npm:bmad-method@latest',
  );
}
