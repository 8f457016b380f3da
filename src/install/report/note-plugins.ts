import type { Diagnostic } from '../../files/errors.js';
import { listSome } from '../../files/text/list-some.js';
import { groupBy } from '../../files/values.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import { NEEDS_CONSENT, type PluginRecord } from '../../project/lock/plugin-record.js';
import { pluginTool } from '../../targets/plugins/plugin-tools.js';
import { findTool } from '../../targets/tools.js';

/** Each gap of each tool, with its cause. */
function gapsIn(lock: Lock | undefined) {
  const parts = (lock?.modules ?? []).flatMap(({ plugin }) => Object.entries(plugin?.parts ?? {}));
  return parts.flatMap(([name, part]) =>
    (['lacks', 'loses'] as const).flatMap((how) =>
      Object.entries(part[how] ?? {}).map(([tool, cause]) => ({ part: `${part.kind} ${name}`, how, tool, cause })),
    ),
  );
}

/** One line for all the tools that lack the same parts for the same cause. */
function noteGaps(before: Lock | undefined, lock: Lock): Diagnostic[] {
  const known = new Set(gapsIn(before).map((gap) => JSON.stringify(gap)));
  const fresh = gapsIn(lock).filter((gap) => !known.has(JSON.stringify(gap)));
  const byTool = [...groupBy(fresh, ({ how, tool, cause }) => [how, tool, cause].join()).values()];
  const alike = groupBy(byTool, (gaps) => gaps.map(({ part, how, cause }) => [part, how, cause]).join());
  return [...alike.values()].map((groups) => {
    const gaps = groups[0] ?? [];
    const tools = groups.map(([gap]) => findTool(gap?.tool ?? '')?.name ?? gap?.tool).join(', ');
    const parts = listSome(
      gaps.map(({ part }) => part),
      4,
    );
    return gaps[0]?.how === 'lacks'
      ? { code: 'part-lacking', message: `not in ${tools}: ${parts} (${gaps[0].cause})` }
      : { code: 'part-differs', message: `changed in ${tools}: ${parts} (${gaps[0]?.cause})` };
  });
}

function noteConsent(
  { plugin, source, listing, derived, leftOut }: LockedModule,
  before: LockedModule | undefined,
): Diagnostic[] {
  const known = before?.plugin ? before.leftOut?.[NEEDS_CONSENT] : undefined;
  const parts = leftOut?.[NEEDS_CONSENT]?.filter((part) => !known?.includes(part)) ?? [];
  if (!parts.length) return [];
  const message = `${plugin?.name} is installed without what starts by itself: ${listSome(parts, 4)}`;
  const hint = `\`bmad add ${listing?.marketplace ?? source} --modules ${listing?.plugin ?? derived} --allow-run\` brings that. Add --dry-run to see each command first.`;
  return [{ code: 'needs-consent', message, hint }];
}

const kindsIn = (plugins: PluginRecord[], tool: string) =>
  new Set(
    plugins.flatMap(({ parts }) => Object.values(parts).flatMap((part) => (part.lacks?.[tool] ? [] : part.kind))),
  );

/** What is said once: when a plugin arrives, when a tool is added, or when a gap opens. `bmad list` shows the gaps later. */
export function notePlugins(before: Lock | undefined, lock: Lock): Diagnostic[] {
  const pairs = lock.modules
    .filter(({ plugin }) => plugin)
    .map((module) => [module, before?.modules.find(({ code }) => code === module.code)] as const);
  const advice = lock.tools.flatMap((tool) => {
    const isNewTool = !before?.tools.includes(tool);
    const arrivals = pairs.flatMap(([{ plugin }, old]) => ((isNewTool || !old?.plugin) && plugin) || []);
    const message = arrivals[0] && pluginTool(tool)?.advice?.(arrivals[0].root, kindsIn(arrivals, tool));
    return message ? { code: 'plugin-loading', message } : [];
  });
  return [...pairs.flatMap((pair) => noteConsent(...pair)), ...noteGaps(before, lock), ...advice];
}
