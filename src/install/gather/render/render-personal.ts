import { type Content, exactText, textContent } from '../../../files/content.js';
import type { Diagnostic, Warn } from '../../../files/errors.js';
import type { Skill } from '../../../modules/module.js';
import { isPersonalLayer } from '../../../overrides/layers/layers.js';
import { describeStranded } from '../../../overrides/skill/describe-items.js';
import { trimBlankLines } from '../../../overrides/skill/edit-text.js';
import { goesInLocalFile, personalCopies } from '../../../overrides/skill/personal-copies.js';
import { itemsOf, type SkillLayers } from '../../../overrides/skill/read-skill-layers.js';
import { type Rendering, renderSkill } from '../../../overrides/skill/render-skill.js';
import { LOCAL_FILE } from '../../../overrides/skill/skill-table.js';
import type { PersonalRecord } from '../../../project/lock/override-record.js';
import type { Place } from '../../../project/place.js';
import { skillFilesFor } from '../../../targets/skill-files.js';
import { noteHiddenChanges, recordOf } from './render-module.js';

export interface PersonalSkill {
  /** By name. They take the place of the team's version on this disk, and never in the lock. */
  files: Map<string, Content>;
  record: PersonalRecord;
  notes: Diagnostic[];
}

export interface PersonalInput {
  place: Place;
  skillFolders: readonly string[];
  /** The skill as its source has it, and as the team's overrides make it. */
  source: Skill;
  shared: Skill;
  layers: SkillLayers;
  before?: PersonalRecord;
}

/** A personal item that is stranded is left out with a warning. It must not decide which revision the team locks. */
export function renderPersonal(
  { place, skillFolders, source, shared, layers, before }: PersonalInput,
  warn: Warn,
): PersonalSkill | undefined {
  for (const { problem } of place.global ? [] : layers.unreadable.filter(isPersonalLayer)) warn(problem);
  const items = itemsOf(layers);
  const copies = personalCopies(place, source.name, items, skillFolders);
  if (!copies) return undefined;
  if (copies.warning) warn(copies.warning);

  const files = new Map<string, Content>();
  const locked: Record<string, string> = {};
  const renderings: Rendering[] = [];
  const localText = items
    .filter(goesInLocalFile)
    .map(({ text }) => `${trimBlankLines(text)}\n`)
    .join('\n');
  for (const [folder, mode] of copies.modes) {
    let own = new Map(mode === 'local' && localText ? [[LOCAL_FILE, textContent(localText)]] : []);
    if (mode === 'applied') {
      const rendering = renderSkill(skillFilesFor(source, folder), items, exactText);
      const personal = <Entry extends { item: (typeof items)[number] }>(all: Entry[]) =>
        all.filter(({ item }) => isPersonalLayer(item));
      renderings.push({ ...rendering, replaced: personal(rendering.replaced), stranded: personal(rendering.stranded) });
      own = rendering.files;
    }
    for (const [path, content] of own) {
      const hash = skillFilesFor(shared, folder).get(path)?.hash ?? '';
      if (hash === content.hash) continue;
      files.set(`${folder}/${source.name}/${path}`, content);
      locked[`${folder}/${source.name}/${path}`] = hash;
    }
  }
  for (const stranded of renderings.flatMap((one) => one.stranded)) {
    warn(describeStranded(source.name, stranded, 'The skill is installed without it. Mend the override.'));
  }
  const record = { ...recordOf(items, renderings), digest: copies.digest, files: locked };
  return { files, record, notes: noteHiddenChanges(source.name, renderings[0]?.replaced ?? [], before) };
}
