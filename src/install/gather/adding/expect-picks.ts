import { parseSource } from '../../../sources/parse-source.js';
import type { Source } from '../../../sources/source.js';
import type { SourcePool } from '../../../sources/source-pool.js';
import type { Intent } from '../../intent/intent.js';
import { partsOf, type Selection } from '../selection.js';

/** A skill is picked by its name or its path, and fetched by the name of its folder. */
const folderName = (pick: string): string => pick.split(/[/:]/).filter(Boolean).at(-1) ?? pick;

/** Tells the pool of each source from which only picked skills are installed or asked for, so that it fetches less. */
export function expectPicks(selection: Selection, intent: Intent, pool: SourcePool): void {
  const uses: { source?: Source; only?: readonly string[] }[] = [...selection.values()].flatMap((selected) =>
    partsOf(selected).map(({ source, only }) => ({
      source,
      only: only?.map((name) => selected.recorded?.bySkill?.[name]?.path ?? name).map(folderName),
    })),
  );
  for (const { address, base, skills = [], whole, allowRun } of intent.additions) {
    const source = parseSource(address, base);
    if (whole || allowRun) pool.expectEveryFile(source);
    const only = [...skills, ...(source.pickedSkill ? [source.pickedSkill] : [])].map(folderName);
    uses.push({ source, only: only.length ? only : undefined });
  }
  const named = [...intent.skills.include, ...intent.skills.renames.map(([, to]) => to)];
  for (const { source } of uses) {
    const alike = uses.filter((use) => use.source?.identity === source?.identity);
    const picks = [...new Set([...alike.flatMap(({ only }) => only ?? []), ...named])].sort();
    if (source) pool.expect(source, alike.every(({ only }) => only) ? picks : undefined);
  }
}
