import type { Diagnostic } from '../../files/errors.js';
import { LOCK } from '../../project/layout.js';
import type { OverrideRecord } from '../../project/lock/override-record.js';
import { locate } from '../../project/place.js';
import type { Records } from '../../project/records.js';
import type { Snapshot } from '../../project/snapshot.js';
import { isPersonalLayer, overrideFiles } from '../layers/layers.js';
import { describeItem, howToMend } from '../skill/describe-items.js';
import { personalCopies } from '../skill/personal-copies.js';
import { itemsOf, readSkillLayers } from '../skill/read-skill-layers.js';
import { itemDigest, type OverrideItem, overrideDigest } from '../skill/skill-override.js';

function strandedItems(skill: string, items: OverrideItem[], record: OverrideRecord | undefined): Diagnostic[] {
  return items.flatMap((item) => {
    if (!record?.stranded?.includes(itemDigest(item))) return [];
    const message = `this override of ${skill} is stranded, so the skill is installed without ${describeItem(item)}`;
    const hint = `${howToMend(skill, item)}. \`bmad install\` shows the nearest text.`;
    return { code: 'override-stranded', file: item.file, line: item.line, message, hint };
  });
}

/** Whether a skill's installed copies hold what its overrides say now. It compares digests, and needs no source. */
export function checkApplied(snapshot: Snapshot, { lock, receipt }: Records, skill: string): Diagnostic[] {
  const { place } = snapshot;
  const read = readSkillLayers(snapshot, skill, overrideFiles(place.global ? undefined : place.root, skill));
  if (read.unreadable.length) return read.unreadable.map(({ problem }) => problem);
  const [all, shared] = [itemsOf(read), itemsOf(read, (layer) => place.global || !isPersonalLayer(layer))];
  const module = lock?.skillFolders.length ? lock.modules.find(({ skills }) => skills.includes(skill)) : undefined;
  if (!lock || !module) {
    // A module's and the home folder's overrides serve many projects, and a removed skill may come back.
    const item = lock?.exclude.includes(skill)
      ? undefined
      : all.find(({ layer }) => layer === 'team' || layer === 'user');
    const message = `bmad did not install the files of ${skill} in this project, so it cannot apply this override`;
    return item
      ? [
          {
            code: 'override-not-applied',
            file: item.file,
            line: item.line,
            message,
            hint: 'Install the skill with `bmad add`.',
          },
        ]
      : [];
  }

  const copies = personalCopies(place, skill, all, lock.skillFolders);
  const [record, personal] = [module.overrides?.[skill], receipt?.personal?.[skill]];
  const isSharedDue = overrideDigest(shared) !== record?.digest;
  const takesPersonal = [...(copies?.modes.values() ?? [])].some((mode) => mode !== 'none');
  const isPersonalDue =
    copies?.digest !== personal?.digest && (takesPersonal || Object.keys(personal?.files ?? {}).length > 0);
  const due = {
    code: 'override-not-applied',
    file: (isSharedDue ? shared : all.filter(isPersonalLayer)).at(-1)?.file ?? locate(place, LOCK),
    message: `the installed copies of ${skill} are behind its overrides`,
    hint: 'Run `bmad install`.',
  };
  return [
    ...(isSharedDue || isPersonalDue ? [due] : []),
    ...(copies?.warning ? [copies.warning] : []),
    ...strandedItems(skill, shared, record),
    ...strandedItems(skill, all.filter(isPersonalLayer), personal),
  ];
}
