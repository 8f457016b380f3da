import type { Wanted } from '../../change/wanted.js';
import { textContent } from '../../files/content.js';
import type { Diagnostic } from '../../files/errors.js';
import { unlessEmpty } from '../../files/values.js';
import { chosenFolders } from '../../project/chosen-folders.js';
import { formatRecord } from '../../project/formats.js';
import { LOCK, RECEIPT } from '../../project/layout.js';
import { formatLock } from '../../project/lock/format-lock.js';
import type { Lock, Receipt } from '../../project/lock/lock.js';
import { locate } from '../../project/place.js';
import type { BmadOutput } from './bmad/bmad-output.js';
import { bmadOutput } from './bmad/bmad-output.js';
import { inMergedOrder } from './bmad/merged-rows.js';
import { holdFrozen } from './frozen.js';
import { wantIgnoreFiles } from './ignore-files.js';
import { licences } from './licences.js';
import { linkedSkills } from './links.js';
import { spareLinters } from './linters/spare-linters.js';
import type { Output, OutputInput, Produced, Producer } from './output.js';
import { produce } from './output.js';
import { personalFiles } from './personal-files.js';
import { wholePlugins } from './plugins.js';
import { lockedWishes, projectFileOutput, teamLayer } from './project-file.js';
import { hashesOf, makeLock, makeReceipt } from './records.js';
import { renamedOverrides } from './renamed-overrides.js';
import { personalSettings, sharedSettings } from './settings.js';
import { skillCopies, skillPointers } from './skills.js';

/** Everything that an install consists of. */
export interface Outputs {
  wanted: Wanted;
  lock: Lock;
  receipt: Receipt;
  bmad: BmadOutput;
  notes: readonly Diagnostic[];
}

/** What the AI tools read. A new kind of output is one more producer here, and the user layer then has it too. */
export const FOR_TOOLS: Producer[] = [skillCopies, skillPointers, wholePlugins];

/** These come after the lock is made, which must hold nothing of them. */
const BESIDE_THE_LOCK: Producer[] = [linkedSkills, personalFiles, personalSettings, forLinters];

function ignoreFiles({ start: { snapshot }, intent, warn }: OutputInput, { hasCore, hadCore }: BmadOutput): Output {
  const other: Wanted = new Map();
  if (snapshot.place.global || intent.isUninstall) return {};
  wantIgnoreFiles(
    other,
    snapshot,
    warn,
    hasCore ? { commitViews: intent.commitViews } : { skillsAlone: true, hadCore },
  );
  return { other };
}

function forLinters({ start, intent }: OutputInput, earlier: Produced): Output {
  if (intent.options.frozen) return {};
  const other = new Map(earlier.wanted);
  const { place } = start.snapshot;
  const chosen = chosenFolders([...intent.tools.map(({ id }) => id), ...(start.records.lock?.tools ?? [])]);
  const snapshot = { ...start.snapshot, place: { ...place, skillFolders: [...place.skillFolders, ...chosen] } };
  return { other, notes: spareLinters(other, snapshot, start.takeover ? {} : start.records, intent) };
}

/** Works out every file and the records of them. It writes nothing, and reads only through the snapshot. */
export function makeOutputs(input: OutputInput): Outputs {
  const { start, intent, gathered, warn } = input;
  const { snapshot, records } = start;
  const forTools = produce([...FOR_TOOLS, sharedSettings], input);
  const bmad = bmadOutput(input, forTools);
  const team = teamLayer(input);
  const shared = produce(
    [() => bmad, () => projectFileOutput(input, team), () => ignoreFiles(input, bmad), renamedOverrides, licences],
    input,
    forTools,
  );

  const made = makeLock(input, shared, bmad, lockedWishes(input, team));
  const lockText = formatLock(made);
  const isAsLocked = !records.merged && lockText === snapshot.text(locate(snapshot.place, LOCK), warn);
  const kept: Wanted = isAsLocked ? inMergedOrder(shared.wanted, snapshot) : new Map();
  const lock = { ...made, files: { ...made.files, ...hashesOf(kept) } };

  const asRecord = (name: string, text: string): Wanted =>
    new Map([[name, { kind: 'merged', content: intent.isUninstall ? undefined : textContent(text) }]]);
  const all = produce(
    [() => ({ other: new Map([...kept, ...asRecord(LOCK, lockText)]) }), ...BESIDE_THE_LOCK],
    input,
    shared,
  );
  const receipt = {
    ...makeReceipt(lock, all.wanted, records.receipt),
    owned: unlessEmpty(all.record),
    personal: gathered.personal,
  };
  const wanted = new Map([...all.wanted, ...asRecord(RECEIPT, formatRecord(receipt))]);
  return {
    wanted: intent.options.frozen ? holdFrozen(input, wanted, lock) : wanted,
    lock,
    receipt,
    bmad,
    notes: all.notes,
  };
}
