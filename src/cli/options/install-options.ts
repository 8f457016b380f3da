import { type Command, Option } from 'commander';
import type { Side } from '../../install/start/merge-choices.js';
import type { Request } from '../../install/start/request.js';
import type { Channel } from '../../project/lock/revision.js';
import { addChangeOptions, type ChangeFlags, toAnswers } from './change-options.js';
import { collectList, collectPairs } from './options.js';

/** The flags that `install`, `update` and `add` share. */
export interface InstallFlags extends ChangeFlags {
  tools?: string[];
  set?: [string, string][];
  userName?: string;
  communicationLanguage?: string;
  documentOutputLanguage?: string;
  outputFolder?: string;
  exclude?: string[];
  include?: string[];
  rename?: [string, string][];
  shims?: boolean;
  commitViews?: boolean;
  core?: boolean;
  pin?: [string, string][];
  next?: string[];
  channel?: Channel;
  allStable?: boolean;
  allNext?: boolean;
  frozen?: boolean;
  prefer?: Side;
  reset?: boolean;
}

export function addInstallOptions(command: Command): Command {
  command
    .option(
      '--tools <ids>',
      'add these AI tools, as in claude-code,cursor, or a folder, as in ./.github/skills; "none" for no tool',
      collectList,
    )
    .option('--set <module.key=value>', "answer a module's question (repeatable)", collectPairs)
    .option('--user-name <name>', 'what agents call you')
    .option('--communication-language <language>', 'the language that agents talk to you in')
    .option('--document-output-language <language>', 'the language of documents')
    .option('--output-folder <folder>', 'where documents go')
    .option('--exclude <skills>', 'leave these skills out from now on', collectList)
    .option(
      '--include <skills>',
      'take removed skills back in; with --tools, give them back to those tools',
      collectList,
    )
    .option('--rename <old=new>', 'install a skill under another name from now on (repeatable)', collectPairs)
    .option('--no-core', "install skills alone, without bmad's core module and runtime")
    .option('--commit-views', "let each module's config.yaml into git, with no personal value in it")
    .option('--no-commit-views', 'keep those files out of git again')
    .option('--shims', 'install the stubs that forward old skill names')
    .option('--no-shims', 'remove those stubs')
    .option('--pin <code=tag>', 'hold a module at a tag or version (repeatable)', collectPairs)
    .option('--next <code>', "follow a module's default branch (repeatable)", collectList)
    .addOption(
      new Option('--channel <channel>', 'for git sources: the highest release, or the default branch').choices([
        'stable',
        'next',
      ]),
    )
    .addOption(new Option('--all-stable', 'the same as --channel stable').conflicts(['channel', 'allNext']))
    .addOption(new Option('--all-next', 'the same as --channel next').conflicts('channel'))
    .addOption(
      new Option('--prefer <side>', 'in a merge: whose choice stays where the two sides disagree').choices([
        'ours',
        'theirs',
      ]),
    )
    .option('--frozen', 'install exactly what the lock says, or fail')
    .option('--force', 'back up and replace files that are in the way')
    .option('--reset', 'back up and restore files that were edited')
    .option('--allow-scripts', "run the modules' installer scripts");
  return addChangeOptions(command);
}

export function toRequest(flags: InstallFlags): Request {
  const core = {
    user_name: flags.userName,
    communication_language: flags.communicationLanguage,
    document_output_language: flags.documentOutputLanguage,
    output_folder: flags.outputFolder,
  };
  const named = Object.entries(core).flatMap(([key, value]) =>
    value === undefined ? [] : { module: 'core', key, value },
  );
  const { exclude, include, shims, commitViews, next, frozen, reset } = flags;
  return {
    tools: flags.tools?.filter((id) => id !== 'none'),
    answers: [...named, ...toAnswers(flags.set)],
    core: flags.core === false ? false : undefined,
    renames: flags.rename,
    pins: flags.pin,
    prefer: flags.prefer,
    channel: flags.allStable ? 'stable' : flags.allNext ? 'next' : flags.channel,
    ...{ exclude, include, shims, commitViews, next, frozen, reset },
  };
}
