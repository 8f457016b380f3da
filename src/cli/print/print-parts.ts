import { type EntryRecord, parseSlot } from '../../change/entries/entry.js';
import { groupBy } from '../../files/values.js';
import { presentOverrides } from '../../overrides/list-customizable.js';
import type { Lock } from '../../project/lock/lock.js';
import { reaches } from '../../project/lock/placement.js';
import { isPageKind, NEEDS_CONSENT, NEEDS_WHOLE, type PartRecord } from '../../project/lock/plugin-record.js';
import { PLUGIN_TOOLS } from '../../targets/plugins/plugin-tools.js';
import { print, printTable } from '../output.js';
import { printList } from './print-run.js';

/** By tool, why a part's entry is not in that tool's settings. Its own entry is the last one in a file. */
function unwritten({ more = [] }: PartRecord, owned: EntryRecord): Record<string, string> {
  const causes = PLUGIN_TOOLS.flatMap(({ id, settings }) =>
    settings.flatMap((file) => {
      const slot = more.findLast((name) => parseSlot(name).file === file);
      return slot && !owned[slot] ? [[id, `${file} has an entry of yours in its place, or cannot be edited`]] : [];
    }),
  );
  return Object.fromEntries(causes);
}

/** Each installed part of each whole plugin, and what the plugins hold that is not installed. */
export function listParts({ modules, tools, owned = {} }: Lock, root: string | undefined) {
  const parts = modules.flatMap(({ code, plugin, skills, placements }) =>
    Object.entries(plugin?.parts ?? {})
      .filter(([name]) => skills.includes(name))
      .map(([name, part]) => [name, { ...part, lacks: { ...part.lacks, ...unwritten(part, owned) } }] as const)
      .map(([name, { kind, name: own = name, lacks, loses = {}, starts = [] }]) => ({
        ...{ name, kind, module: code, inPlugin: `${plugin?.name}:${own}` },
        ...{ tools: tools.filter((id) => !lacks[id] && reaches(id, { placements }, name)), lacks, loses, starts },
        overrides: kind === 'skill' || isPageKind(kind) ? presentOverrides(root, name) : [],
      })),
  );
  const leftOut = modules.flatMap(({ code, source, listing, derived, leftOut: causes = {} }) =>
    Object.entries(causes).map(([cause, names]) => {
      // Bare skills may be of several plugins, and then each part is named as `KIND NAME of PLUGIN`.
      const owners = new Set(
        names.map((name) => /^[\w ]+ \S+ of (\S+)$/.exec(name)?.[1] ?? listing?.plugin ?? derived),
      );
      const picked = owners.size > 3 ? '' : ` --modules ${[...owners].join(',')}`;
      const isFlag = cause === NEEDS_WHOLE || cause === NEEDS_CONSENT;
      const command = `bmad add ${listing?.marketplace ?? source}${picked} ${cause}`;
      return {
        module: code,
        parts: names,
        cause: isFlag ? `it needs ${cause}` : cause,
        command: isFlag ? command : null,
      };
    }),
  );
  return { parts, leftOut };
}

const byCause = (causes: Record<string, string>): [string, string][] =>
  [...groupBy(Object.keys(causes), (tool) => causes[tool] as string)].map(([cause, tools]) => [
    tools.join(', '),
    cause,
  ]);

export function printParts({ parts, leftOut }: ReturnType<typeof listParts>): void {
  const rows = parts.map(({ name, kind, module, tools, overrides }) => {
    const layers = [...new Set(overrides.map(({ layer }) => layer))].join(', ');
    return [name, kind, module, layers || 'none', tools.join(', ') || 'none'];
  });
  if (rows.length) printTable([['PART', 'KIND', 'PLUGIN', 'OVERRIDES', 'TOOLS'], ...rows]);
  const gaps = (key: 'lacks' | 'loses') =>
    parts.flatMap((part) => byCause(part[key]).map(([tools, cause]) => `${part.name} in ${tools}: ${cause}`));
  printList('What a tool lacks:', gaps('lacks'));
  printList('What differs in a tool:', gaps('loses'));
  printList(
    'What starts by itself:',
    parts.flatMap(({ name, starts }) => starts.map((command) => `${name}: ${command}`)),
  );
  for (const { module, parts: names, cause, command } of leftOut) {
    printList(`Not installed of ${module}, because ${cause}:`, names, 10);
    if (command) print(`  Run \`${command}\`.`);
  }
}
