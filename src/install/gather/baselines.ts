import path from 'node:path';
import type { Content } from '../../files/content.js';
import type { Diagnostic } from '../../files/errors.js';
import { BmadError } from '../../files/errors.js';
import { readBytes } from '../../files/read-text.js';
import type { Files } from '../../modules/module.js';
import type { Policy } from '../../overrides/config/policy.js';
import { policyIn } from '../../overrides/config/policy.js';
import { mergeEntries } from '../../overrides/layers/merge-wishes.js';
import { layersIn } from '../../overrides/layers/snapshot-layers.js';
import { assumeFiles } from '../../project/assume-files.js';
import { BASELINE_LAYERS, baselineCustom, CUSTOM } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import type { Revision } from '../../project/lock/revision.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import { parseSource } from '../../sources/parse-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Intent } from '../intent/intent.js';
import type { Baseline } from '../start/baselines/baseline.js';
import { hasMoved } from '../start/baselines/baseline.js';
import type { Assembly } from './assemble-modules.js';
import type { SelectedModule } from './selection.js';
import { partsOf } from './selection.js';

/** From the name by which the baselines know each of their skills to the one that the team has given it. */
function teamNames({ baselines }: Intent, selected: SelectedModule[], { modules }: Assembly): Map<string, string> {
  const given = mergeEntries(baselines.map(({ record }) => record.wishes));
  return new Map(
    modules.flatMap(({ origin }, index) => {
      const entry = given.get(selected[index]?.base.entry ?? '');
      return Object.entries((entry && origin.bySkill) ?? {}).flatMap(([name, { renamedFrom, path: at }]) => {
        const theirs =
          Object.entries(entry?.rename ?? {}).find(([old]) => old === renamedFrom || old === at)?.[1] ?? renamedFrom;
        return theirs && theirs !== name ? [[theirs, name] as const] : [];
      });
    }),
  );
}

/** Each override of each baseline, by the name that it is installed under. One follows a skill that the team has renamed. */
export function baselineFiles(intent: Intent, selected: SelectedModule[], source: Assembly): Files {
  const names = teamNames(intent, selected, source);
  const follow = (name: string) => name.replace(/^[^/]+?(?=\.toml$|\/)/, (skill) => names.get(skill) ?? skill);
  return new Map(
    intent.baselines.flatMap(({ record, files, pins }, index) =>
      // One that stays as it is installed has followed already.
      [...files].map(
        ([name, content]) => [`${baselineCustom(index, record.name)}/${pins ? follow(name) : name}`, content] as const,
      ),
    ),
  );
}

const bytesOf = ({ bytes, from }: Content): Buffer => bytes ?? readBytes(from as string);

/** The project as it will be with these files of its baselines, so that they count in this very run. */
export function withBaselines(snapshot: Snapshot, files: Files): Snapshot {
  const folder = locate(snapshot.place, BASELINE_LAYERS);
  const going = snapshot.filesBelow(folder).map((name) => [path.join(folder, name), undefined] as const);
  const coming = [...files].map(([name, content]) => ({ file: locate(snapshot.place, name), content }));
  if (!going.length && !coming.length) return snapshot;
  return assumeFiles(
    snapshot,
    new Map<string, Buffer | undefined>([
      ...going,
      ...coming.map(({ file, content }) => [file, bytesOf(content)] as const),
    ]),
    coming.flatMap(({ file, content }) => (content.executable ? file : [])),
  );
}

/** A baseline's policy holds for the sources of the very run that brings it. */
export function adoptPolicies(
  { baselines }: Intent,
  snapshot: Snapshot,
  { place, policy, listener: { warn } }: SourcePool,
): void {
  policy.adoptBaselines(
    baselines.map(({ record, files }, index) => {
      const file = locate(place, `${baselineCustom(index, record.name)}/config.toml`);
      const content = files.get('config.toml');
      const layers = layersIn(
        assumeFiles(snapshot, new Map([[file, content && bytesOf(content)]])),
        [{ layer: 'baseline', file }],
        warn,
      );
      return { source: parseSource(record.source, place.root), lists: policyIn(layers, warn).allowSources };
    }),
  );
}

export function noteMovedBaselines({ baselines }: Intent, lock: Lock | undefined): Diagnostic[] {
  const versionOf = ({ ref, resolved }: Revision) => [ref, resolved?.slice(0, 7)].filter(Boolean).join(' at ');
  return baselines.flatMap((baseline) => {
    const { record } = baseline;
    const before = lock?.baselines?.find(({ name }) => name === record.name);
    if (!before || (before.resolved === record.resolved && !hasMoved(baseline, lock))) return [];
    const how = record.resolved ? `moves from ${versionOf(before)} to ${versionOf(record)}` : 'has changed';
    return { code: 'baseline-moved', message: `the baseline ${record.name} ${how}` };
  });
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

/** A skill that a baseline brings and a policy requires is that very skill, and no other of its name. */
export function checkSuppliers(
  { required }: Policy,
  selected: SelectedModule[],
  { modules }: Assembly,
  { baselines }: Intent,
): void {
  for (const { skill, ...place } of required) {
    const entries = baselines.flatMap(({ pins = [] }) =>
      pins.flatMap(({ entry, skills }) => (entry && skills?.includes(skill) ? entry : [])),
    );
    const holder = selected[modules.findIndex(({ skills }) => skills.some(({ name }) => name === skill))];
    if (!entries.length || !holder || partsOf(holder).some(({ entry = '' }) => entries.includes(entry))) continue;
    throw new BmadError({
      code: 'skill-required',
      ...place,
      message: `this policy requires the skill ${skill} of the entry ${entries[0]}, and another of that name from ${holder.code} would take its place`,
      hint: `Nothing was changed. Give yours another name first: bmad install --rename ${holder.code}/${skill}=NEW-NAME`,
    });
  }
}
