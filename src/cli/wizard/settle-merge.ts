import { log, select } from '@clack/prompts';
import type { Side } from '../../install/start/conflicts/conflict-markers.js';
import { findConflicts } from '../../install/start/conflicts/find-conflicts.js';
import { DisagreementError, mendConflicts } from '../../install/start/conflicts/mend-conflicts.js';
import type { Request } from '../../install/start/request.js';
import { takeSnapshot } from '../../project/snapshot.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Conversation } from '../conversation.js';
import { stripControls } from '../output.js';
import { answerTo } from './ask.js';

/** Takes the wizard's place in a merge. It asks only about what the two sides disagree on. */
export async function settleMerge(request: Request, pool: SourcePool, conversation: Conversation): Promise<Request> {
  const snapshot = takeSnapshot(pool.place);
  const names = findConflicts(snapshot);
  log.info(`Mending the merge conflicts in ${names.join(', ')}`);
  try {
    await mendConflicts(snapshot, names, request, pool);
    return request;
  } catch (error) {
    if (!(error instanceof DisagreementError)) throw error;
    conversation.flush();
    const choices = new Map<string, Side>();
    for (const disagreement of error.disagreements) {
      const options = (['ours', 'theirs'] as const).map((side) => ({
        value: side,
        label: stripControls(`${disagreement[side]}, from ${error.labels[side]}`),
      }));
      const message = stripControls(`The two sides disagree on ${disagreement.subject}. Which stays?`);
      choices.set(disagreement.subject, await answerTo(select({ message, options })));
    }
    return { ...request, choices };
  }
}
