import { log, outro } from '@clack/prompts';
import { type Mending, planMended } from '../../customize/plan-mends.js';
import { planInstall } from '../../install/plan-install.js';
import type { Request } from '../../install/start/request.js';
import { takeSnapshot } from '../../project/snapshot.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Conversation } from '../conversation.js';
import { plural, stripControls } from '../output.js';
import { type InstallRun, runChange } from '../run-change.js';
import { greet } from '../wizard/ask.js';
import { askMend, strandedIn } from './ask-mend.js';
import { Form } from './form.js';

type Decision = Mending & { module: string; form: Form };

/** `update` on a terminal. It asks about each item that would hold a module, and writes the answers in the same run. */
export async function updateAsking(run: InstallRun): Promise<void> {
  let decisions: Decision[] = [];
  const forms: Form[] = [];
  const planWith = (
    mendings: readonly Mending[],
    request: Request,
    pool: SourcePool,
    snapshot = takeSnapshot(run.place),
  ) => (mendings.length ? planMended(request, pool, snapshot, mendings) : planInstall(request, pool, snapshot));

  async function interview(request: Request, pool: SourcePool, conversation: Conversation): Promise<undefined> {
    const preview = (mendings: readonly Mending[]) =>
      conversation.quietly(() => planWith(mendings, { ...request, force: true }, pool)).finally(conversation.flush);
    const held = new Set<string>();
    for (;;) {
      const planned = await preview(decisions);
      const next = strandedIn(planned).find(({ module }) => !held.has(module));
      if (!next) break;
      greet();
      const form = new Form();
      forms.push(form);
      const trial = (one: Mending) => preview([...decisions, one]);
      const mending = await askMend({ ...next, planned, earlier: decisions, trial, form });
      if (mending) {
        decisions.push({ ...mending, module: next.module, form });
        continue;
      }
      held.add(next.module);
      const waiting = decisions.filter(({ module }) => module === next.module).length;
      if (waiting)
        log.warn(stripControls(`So ${plural(waiting, 'earlier answer')} on ${next.module} will not be saved.`));
      // They are for the new version, and would not fit the one that stays.
      decisions = decisions.filter(({ module }) => module !== next.module);
    }
    if (forms.length) outro(decisions.length ? `Mended ${plural(decisions.length, 'item')}.` : 'Nothing was mended.');
    return undefined;
  }

  let isSaved = false;
  try {
    await runChange({ ...run, interview, plan: (...given) => planWith(decisions, ...given) });
    isSaved = true;
  } finally {
    for (const form of forms) form.close(isSaved && decisions.some((decision) => decision.form === form));
  }
}
