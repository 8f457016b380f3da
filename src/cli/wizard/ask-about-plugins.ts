import { confirm, note } from '@clack/prompts';
import { ignoreWarnings } from '../../files/errors.js';
import { groupBy } from '../../files/values.js';
import { comingPolicy } from '../../install/inspect/coming-policy.js';
import { newStarts } from '../../install/report/new-starts.js';
import type { PlannedInstall } from '../../install/report/planned-install.js';
import type { Request } from '../../install/start/request.js';
import { parseSource } from '../../sources/parse-source.js';
import { allInOrder } from '../../sources/side-by-side.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { plural, stripControls } from '../output.js';
import { answerTo, greet } from './ask.js';
import { showStarts } from './confirm-plan.js';

const MOST_NAMES = 6;

/** A line for each kind of part that each plugin would gain, and one for the files that it shares. */
function holdings({ modules, before, lock }: PlannedInstall): string[] {
  return modules.flatMap(({ definition: { code }, plugin }) => {
    const [old, now] = [before.lock, lock].map((one) => one?.modules.find((module) => module.code === code));
    if (!plugin?.whole || old?.plugin) return [];
    const others = Object.entries(now?.plugin?.parts ?? {}).filter(([, { kind }]) => kind !== 'skill');
    const lines = [...groupBy(others, ([, { kind }]) => kind)].map(([kind, parts]) => {
      const names = parts.slice(0, MOST_NAMES).map(([name]) => name);
      return `${plural(parts.length, kind)}: ${names.join(', ')}${parts.length > MOST_NAMES ? ', …' : ''}`;
    });
    const shared = [...plugin.whole.shared.keys()].filter((name) => name.includes('/'));
    const all = [...lines, ...(shared.length ? [plural(shared.length, 'shared file')] : [])];
    return all.length ? [plugin.whole.name, ...all.map((line) => `  ${line}`)] : [];
  });
}

/**
 * Shows what the plugins hold and recommends the whole, and then asks before anything that starts by itself. It returns
 * `request` itself if there is nothing to ask.
 */
export async function askAboutPlugins(
  request: Request,
  pool: SourcePool,
  probe: (trial: Request) => Promise<PlannedInstall>,
): Promise<Request> {
  const { sources = [], channel, whole, allowRun } = request;
  if (pool.place.global || whole === false || allowRun) return request;
  const opened = await allInOrder(
    sources.map((address) => pool.open(parseSource(address, process.cwd()), { channel })),
  );
  if (!opened.some(({ plugins, elsewhere }) => plugins.length + elsewhere.length)) return request;
  const planned = await probe({ ...request, whole: true, allowRun: true });
  let answered = request;
  const held = whole ? [] : holdings(planned);
  const starts =
    allowRun === false || comingPolicy(planned, ignoreWarnings).refuseRun
      ? []
      : newStarts(planned.before.lock, planned.lock);
  if (held.length || starts.length) greet();
  if (held.length) {
    note(stripControls(held.join('\n')), 'Beside its skills');
    const message = 'Install the whole plugin? Its skills may not work without the rest.';
    answered = {
      ...request,
      whole: await answerTo(confirm({ message, active: 'Yes (recommended)', initialValue: true })),
    };
  }
  if (!starts.length || answered.whole === false) return answered;
  showStarts(starts);
  return {
    ...answered,
    allowRun:
      (await answerTo(
        confirm({
          message: 'Let them run? Without them, the plugin lacks what they would tell the model or do for it.',
          initialValue: false,
        }),
      )) || undefined,
  };
}
