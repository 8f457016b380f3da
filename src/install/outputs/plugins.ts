import { type Entry, parseSlot } from '../../change/entries/entry.js';
import type { Content } from '../../files/content.js';
import { BmadError } from '../../files/errors.js';
import type { Files } from '../../modules/module.js';
import { isBelow } from '../../project/layout.js';
import type { LockedModule } from '../../project/lock/lock.js';
import type { WithPlacements } from '../../project/lock/placement.js';
import { placementOf } from '../../project/lock/placement.js';
import type { PartRecord, PluginRecord } from '../../project/lock/plugin-record.js';
import { locate } from '../../project/place.js';
import type { PlannedModule } from '../gather/assemble-modules.js';
import { layoutOf } from '../gather/plugins/layout-of.js';
import type { Output, OutputInput } from './output.js';

interface Laid {
  files: Files;
  entries: Entry[];
  record: PluginRecord;
}

/** What is installed under these folders, files and slots stays, because its source cannot give it. */
function keep({ start: { snapshot, records } }: OutputInput, names: readonly string[]): Omit<Laid, 'record'> {
  const files = Object.entries(records.lock?.files ?? {}).flatMap(([name, hash]): [string, Content][] => {
    if (!names.some((kept) => isBelow(kept, name))) return [];
    const from = locate(snapshot.place, name);
    const disk = snapshot.look(from);
    return [
      [
        name,
        { hash, rawHash: hash, executable: disk?.executable ?? false, from: disk?.hash === hash ? from : undefined },
      ],
    ];
  });
  const slots = names.filter((name) => records.lock?.owned?.[name]);
  return { files: new Map(files), entries: slots.map((slot) => ({ file: parseSlot(slot).file, kept: slot })) };
}

const namesOf = ({ copies = [], more = [] }: PartRecord): string[] => [...copies, ...more];

function refuseNewTools({ skills, definition, placements }: PlannedModule, recorded: LockedModule): void {
  const toolsOf = (module: WithPlacements, name: string) => String(placementOf(module, name)?.tools);
  const moved = skills.find(({ name }) => toolsOf({ placements }, name) !== toolsOf(recorded, name));
  if (!moved) return;
  throw new BmadError({
    code: 'no-original',
    message: `the tools of ${moved.name} cannot change while its plugin's source cannot be read`,
    hint: `Try again when it can, or run \`bmad remove ${definition.code}\`.`,
  });
}

/** A page or a skill can still be removed. What starts by itself shares its files with the rest, and cannot. */
function keepPlugin(
  input: OutputInput,
  { skills, definition }: PlannedModule,
  { plugin, skills: had }: LockedModule,
): Laid {
  const record = plugin as PluginRecord;
  const gone = Object.entries(record.parts).filter(
    ([name]) => had.includes(name) && !skills.some((one) => one.name === name),
  );
  const [stuck] = gone.find(([, { starts, copies }]) => starts && !copies) ?? [];
  if (stuck) {
    const hint = `Try again when it can, or run \`bmad remove ${definition.code}\`.`;
    throw new BmadError({
      code: 'no-original',
      message: `${stuck} cannot be removed while its plugin's source cannot be read`,
      hint,
    });
  }
  const parts = {
    ...record.parts,
    ...Object.fromEntries(gone.map(([name, { kind, name: own }]) => [name, { kind, name: own }])),
  };
  const { files, entries } = keep(input, [
    record.root,
    ...(record.more ?? []),
    ...Object.values(parts).flatMap(namesOf),
  ]);
  const isGone = (file: string) => gone.some(([, part]) => namesOf(part).some((name) => isBelow(name, file)));
  return { files: new Map([...files].filter(([file]) => !isGone(file))), entries, record: { ...record, parts } };
}

/** A part that has broken in its source stays as it is installed. */
function layPlugin(input: OutputInput, module: PlannedModule, recorded: LockedModule | undefined): Laid | undefined {
  const broken = module.skills.filter(({ name }) => module.origin.bySkill?.[name]?.skipped === 'broken');
  const sound = { ...module, skills: module.skills.filter((skill) => !broken.includes(skill)) };
  const laid = layoutOf(sound, input.gathered.modules, input.intent.tools, input.start.snapshot.place)?.layAll();
  const parts = Object.entries(recorded?.plugin?.parts ?? {}).filter(([name]) =>
    broken.some((one) => one.name === name),
  );
  if (!laid || !parts.length) return laid;
  const kept = keep(
    input,
    parts.flatMap(([, part]) => namesOf(part)),
  );
  const record = { ...laid.record, parts: { ...laid.record.parts, ...Object.fromEntries(parts) } };
  return { files: new Map([...laid.files, ...kept.files]), entries: [...laid.entries, ...kept.entries], record };
}

/** The copy of each whole plugin, and what each tool gets of it. */
export function wholePlugins(input: OutputInput): Output {
  const laid = input.gathered.modules.flatMap((module) => {
    const { code } = module.definition;
    const recorded = input.start.records.lock?.modules.find((one) => one.code === code);
    const isHeld = module.isKept && recorded?.plugin;
    if (isHeld) refuseNewTools(module, recorded);
    const one = isHeld ? keepPlugin(input, module, recorded) : layPlugin(input, module, recorded);
    return one ? { code, ...one } : [];
  });
  return {
    owned: laid.flatMap(({ code, files }) => [...files].map(([name, content]) => ({ name, module: code, content }))),
    entries: laid.flatMap(({ entries }) => entries),
    plugins: new Map(laid.map(({ code, record }) => [code, record])),
  };
}
