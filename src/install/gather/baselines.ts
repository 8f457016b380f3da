import path from 'node:path';
import type { Diagnostic } from '../../files/errors.js';
import { readBytes } from '../../files/read-text.js';
import type { Files } from '../../modules/module.js';
import { policyIn } from '../../overrides/config/policy.js';
import { mergeEntries } from '../../overrides/layers/merge-wishes.js';
import { layersIn } from '../../overrides/layers/snapshot-layers.js';
import { assumeFiles } from '../../project/assume-files.js';
import { BASELINE_LAYERS, baselineCustom, CUSTOM } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import { parseSource } from '../../sources/parse-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Intent } from '../intent/intent.js';
import type { Baseline } from '../start/baselines/baseline.js';
import type { Assembly } from './assemble-modules.js';

/** Each override of each baseline, by the name that it is installed under. */
export function baselineFiles({ baselines }: Pick<Intent, 'baselines'>): Files {
  return new Map(
    baselines.flatMap(({ record, files }, index) =>
      [...files].map(([name, content]) => [`${baselineCustom(index, record.name)}/${name}`, content] as const),
    ),
  );
}

/** The project as it will be with these baselines, so that their overrides and their policy count in this very run. */
export function withBaselines(snapshot: Snapshot, intent: Intent, pool: SourcePool): Snapshot {
  const { place, listener } = pool;
  const folder = locate(place, BASELINE_LAYERS);
  const files = new Map<string, Buffer | undefined>(
    snapshot.filesBelow(folder).map((name) => [path.join(folder, name), undefined]),
  );
  const coming = [...baselineFiles(intent)].map(([name, content]) => ({ file: locate(place, name), content }));
  if (!files.size && !intent.baselines.length) return snapshot;
  for (const { file, content } of coming) files.set(file, content.bytes ?? readBytes(content.from as string));
  const assumed = assumeFiles(
    snapshot,
    files,
    coming.flatMap(({ file, content }) => (content.executable ? file : [])),
  );
  pool.policy.adoptBaselines(
    intent.baselines.map(({ record }, index) => {
      const file = locate(place, `${baselineCustom(index, record.name)}/config.toml`);
      const { allowSources } = policyIn(layersIn(assumed, [{ layer: 'baseline', file }], listener.warn), listener.warn);
      return { source: parseSource(record.source, place.root), lists: allowSources };
    }),
  );
  return assumed;
}

/** A rule of the team's also drops out when a baseline drops the source of its skill. */
export function strandedByBaselines(
  snapshot: Snapshot,
  lock: Lock | undefined,
  { modules }: Assembly,
  intent: Intent,
): Diagnostic[] {
  const kept = new Set([
    ...intent.dropped,
    ...modules.flatMap(({ skills, renamed }) => [
      ...skills.map(({ name }) => name),
      ...renamed.map(({ from }) => from),
    ]),
  ]);
  const given = mergeEntries((lock?.baselines ?? []).map(({ wishes }) => wishes));
  const present = snapshot.list(locate(snapshot.place, CUSTOM));
  const gone = lock?.modules.flatMap(({ code, entry, skills }) =>
    (entry && !given.has(entry)) || kept.has(code) ? [] : skills.filter((name) => !kept.has(name)),
  );
  return (intent.options.force ? [] : (gone ?? [])).flatMap((skill) => {
    const name = present.find((one) => one === `${skill}.toml` || one === skill);
    if (!name) return [];
    return {
      code: 'override-stranded',
      file: locate(snapshot.place, `${CUSTOM}/${name}`),
      message: `the baseline no longer brings ${skill}, so this override has no place`,
      hint: 'To keep the skill, add its source with `bmad add`. To let it go, delete the override, or use --force.',
    };
  });
}

export function staysWithAll(cause: Diagnostic, baselines: readonly Baseline[]): Diagnostic {
  const names = baselines.map(({ record }) => record.name).join(' and ');
  return { ...cause, message: `${cause.message}, so the baseline ${names} stays as it is, with all that it brings` };
}
