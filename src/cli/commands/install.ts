import { type Command, Option } from 'commander';
import { statIfPresent } from '../../files/probe.js';
import { findConflicts } from '../../install/start/conflicts/find-conflicts.js';
import { nestedInstallNote } from '../../install/start/nested-install.js';
import type { Request } from '../../install/start/request.js';
import { LOCK, MANIFESTS, PROJECT_FILE } from '../../project/layout.js';
import type { Place } from '../../project/place.js';
import { locate } from '../../project/place.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { canAsk } from '../conversation.js';
import { placeOf } from '../options/change-options.js';
import { addInstallOptions, type InstallFlags, toRequest } from '../options/install-options.js';
import { addExamples, collectList } from '../options/options.js';
import { warn } from '../output.js';
import { runChange } from '../run-change.js';

interface Flags extends InstallFlags {
  modules?: string[];
  customSource?: string[];
  action?: 'install' | 'update' | 'quick-update';
  useGlobal?: boolean;
  listTools?: boolean;
  listOptions?: string | true;
}

const isNewProject = (place: Place): boolean =>
  ![LOCK, PROJECT_FILE, MANIFESTS].some((name) => statIfPresent(locate(place, name)));

async function install(flags: Flags): Promise<void> {
  const { action, listOptions, json } = flags;
  const request: Request = {
    ...toRequest(flags),
    modules: flags.modules,
    sources: flags.customSource,
    useGlobal: flags.useGlobal,
    refresh: action === 'update' || action === 'quick-update',
    needsInstall: action === 'quick-update',
  };
  const placeAt = (projectRoot: string | undefined) => placeOf({ ...flags, projectRoot }, { searches: false });
  if (flags.listTools || listOptions) {
    const { printOptions, printTools } = await import('../print/print-offers.js');
    const place = placeAt(flags.projectRoot);
    return listOptions
      ? printOptions(place, request, listOptions === true ? undefined : listOptions, json)
      : printTools(place, json);
  }
  if (!canAsk(flags) || flags.frozen || action === 'quick-update') {
    const place = placeAt(flags.projectRoot);
    const nested = nestedInstallNote(place);
    // The run's own warnings are printed when it ends, and this one should come before anything is written.
    if (nested) warn(nested);
    return runChange({ command: 'install', place, flags, request });
  }
  const { greet } = await import('../wizard/ask.js');
  const { interview } = await import('../wizard/interview.js');
  const { keepRulesOutOfGit, offerAllowRules } = await import('../wizard/offer-allow-rules.js');
  greet();
  const here = placeAt(flags.projectRoot);
  if (findConflicts(takeSnapshot(here)).length) {
    const { settleMerge } = await import('../wizard/settle-merge.js');
    return runChange({ command: 'install', place: here, flags, request, interview: settleMerge });
  }
  const { chooseProject } = await import('../wizard/choose-project.js');
  const { askGoal, interviewForAddress, interviewForBaseline } = await import('../wizard/ask-goal.js');
  const isOpen = !flags.modules && !flags.customSource && !flags.useGlobal && !action && isNewProject(here);
  const goal = isOpen ? await askGoal(here) : 'method';
  const isPlaced = flags.projectRoot !== undefined || flags.global || goal === 'takeover';
  const place = isPlaced ? here : placeAt(await chooseProject());
  const nested = nestedInstallNote(place);
  if (nested) warn(nested);
  if (goal === 'address') return runChange({ command: 'add', place, flags, request, interview: interviewForAddress });
  if (goal === 'baseline') return runChange({ command: 'add', place, flags, request, interview: interviewForBaseline });
  if (goal === 'takeover') {
    const taking: Request = { ...request, refresh: true, needsInstall: true, takeOver: 'first' };
    return runChange({ command: 'update', place, flags, request: taking, interview: async () => taking });
  }
  let allowRules = false;
  await runChange({
    command: 'install',
    place,
    flags,
    request,
    async interview(...given) {
      const answered = await interview(...given, action !== undefined);
      if (!flags.dryRun) allowRules = await offerAllowRules(answered, place);
      return { ...answered, allowRules };
    },
  });
  if (allowRules) keepRulesOutOfGit(place.root);
}

export function define(command: Command): void {
  command
    .option('--modules <codes>', 'add these modules, as in bmm,bmb', collectList)
    .option('--custom-source <sources>', 'add modules from folders, tarballs, git URLs or npm:name', collectList)
    .addOption(
      new Option('--action <action>', 'update and quick-update also fetch what has moved').choices([
        'install',
        'update',
        'quick-update',
      ]),
    )
    .addOption(
      new Option('--use-global', 'set up this project for the skills of the global install').conflicts('global'),
    )
    .option('--list-tools', 'list the AI tools, and stop')
    .option('--list-options [module]', 'list what --set takes, and stop')
    .action(install);
  addInstallOptions(command);
  addExamples(
    command,
    'bmad install',
    'bmad install --modules bmm --tools claude-code,cursor --yes',
    'bmad install --frozen',
  );
}
