import type { Command } from 'commander';
import { carryOut } from '../../change/apply/carry-out.js';
import { planRollback } from '../../change/plan-rollback.js';
import { summarizeFiles } from '../../install/report/summarize-run.js';
import { unmoved, withRealPath } from '../../project/moved-folders.js';
import { converse } from '../conversation.js';
import { addChangeOptions, type ChangeFlags, placeOf } from '../options/change-options.js';
import { addExamples } from '../options/options.js';
import { plural, print, printJson, style } from '../output.js';
import { printFiles, printList } from '../print/print-run.js';

function rollback(flags: ChangeFlags): Promise<void> {
  const place = placeOf(flags);
  const { dryRun = false } = flags;
  return converse(async (conversation) => {
    const prepare = () => planRollback(place);
    const { plan, command, changedSince } = dryRun
      ? prepare()
      : await carryOut(place, prepare, { ...conversation, command: 'rollback' });
    const [files, kept] = [summarizeFiles(plan).map(withRealPath), changedSince.map(unmoved)];
    conversation.flush();
    if (flags.json) {
      return printJson({
        status: 'changed',
        command: 'rollback',
        undone: command,
        dryRun,
        root: place.root,
        files,
        kept,
      });
    }
    print(
      style('bold', `${dryRun ? 'Dry run: would undo' : 'Undid'} \`bmad ${command}\`: ${plural(files.length, 'file')}`),
    );
    printList('Changed since, and so left as they are:', kept);
    if (dryRun) printFiles(files, flags.verbose);
  });
}

export function define(command: Command): void {
  addChangeOptions(command).action(rollback);
  addExamples(command, 'bmad rollback');
}
