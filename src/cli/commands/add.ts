import { type Command, Option } from 'commander';
import { UsageError } from '../../files/errors.js';
import type { Request } from '../../install/start/request.js';
import type { Place } from '../../project/place.js';
import { AmbiguousSkill } from '../../sources/find-skill.js';
import { canAsk } from '../conversation.js';
import { placeOf, userOption } from '../options/change-options.js';
import { addInstallOptions, type InstallFlags, toRequest } from '../options/install-options.js';
import { addExamples, collectList } from '../options/options.js';
import { aimHints } from '../output.js';
import { runChange } from '../run-change.js';

interface Flags extends InstallFlags {
  modules?: string[];
  skill?: string[];
  list?: boolean;
  match?: string;
  whole?: boolean;
  allowRun?: boolean;
  link?: boolean;
  extend?: boolean;
  user?: boolean;
}

/** On a terminal, a name that fits several skills is a question and not an error. */
async function addAsking(place: Place, flags: Flags, request: Request): Promise<void> {
  const isInterviewed = canAsk(flags) && !flags.frozen;
  const interview = isInterviewed ? (await import('../wizard/interview-add.js')).interviewForAdd : undefined;
  try {
    await runChange({ command: 'add', place, flags, request, interview });
  } catch (error) {
    if (!(error instanceof AmbiguousSkill) || !canAsk(flags) || !request.skills?.includes(error.given)) throw error;
    const path = await (await import('../wizard/pick-skills.js')).askWhich(error);
    const skills = request.skills.map((name) => (name === error.given ? path : name));
    await addAsking(place, flags, { ...request, skills });
  }
}

async function add(sources: string[], flags: Flags): Promise<void> {
  const place = placeOf(flags, { writes: !flags.list });
  const skills = flags.skill?.includes('*') ? [] : flags.skill;
  const { modules, whole, allowRun, link, user } = flags;
  // A hint that is pasted must not change the team's files either.
  if (user) aimHints((hint) => (hint.includes('--user') ? hint : hint.replace(/bmad add (?=[^\s`])/g, '$&--user ')));
  if (allowRun && whole === false)
    throw new UsageError({
      code: 'usage',
      message: '--allow-run cannot go with --no-whole',
      hint: 'Leave one of them out.',
    });
  const request = { ...toRequest(flags), sources, modules, skills, whole, allowRun, link, user, onlyFromSources: true };
  if (flags.extend)
    return runChange({ command: 'add', place, flags, request: { ...toRequest(flags), sources, user, extend: true } });
  if (flags.list) return (await import('../print/print-sources.js')).printSources(place, request, flags);
  return addAsking(place, flags, request);
}

export function define(command: Command): void {
  command
    .argument('<sources...>', 'a folder, an archive, owner/repo, a URL, npm:name or bundled:module')
    .option('--list', 'show what the source holds, and stop; with --skill, print that skill')
    .addOption(
      new Option('--match <words>', 'list only what has these words in its name or description')
        .implies({ list: true })
        .conflicts('skill'),
    )
    .option('--modules <codes>', 'take only these modules', collectList)
    .option('--skill <names>', 'take only these skills, by name or by path in the source', collectList)
    .option('--link', 'link to the skills of a folder in the project, so that an edit needs no run')
    .option('--no-link', 'copy them again')
    .option('--whole', "take a plugin's subagents, commands, rules and shared files too")
    .option('--no-whole', 'go back to its skills alone')
    .option('--allow-run', 'take the whole plugin with what starts by itself: hooks and servers')
    .option('--no-allow-run', 'take those out again')
    .addOption(
      new Option('--extend', 'follow this project as a baseline: its sources, overrides and policy').conflicts([
        'list',
        'modules',
        'skill',
        'whole',
        'allowRun',
        'link',
      ]),
    )
    .addOption(
      userOption('for you alone: nothing that git tracks changes', [
        'set',
        'userName',
        'communicationLanguage',
        'documentOutputLanguage',
        'outputFolder',
        'commitViews',
      ]),
    )
    .action(add);
  addInstallOptions(command);
  addExamples(
    command,
    'bmad add owner/repo',
    'bmad add owner/repo other/repo --list --match review',
    'bmad add owner/repo --list --skill code-review',
    'bmad add owner/repo --user',
    'bmad add ./modules/house-rules',
    'bmad add ./skills --link',
    'bmad add github:owner/repo#v1.2.0 --skill code-review',
    'bmad add owner/repo --no-core --skill pdf --rename pdf=their-pdf',
    'bmad add obra/superpowers --whole --allow-run',
    'bmad add npm:bmad-method@latest',
  );
}
