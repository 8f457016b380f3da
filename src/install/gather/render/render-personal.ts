import { type Content, exactText, textContent } from '../../../files/content.js';
import type { Diagnostic, Warn } from '../../../files/errors.js';
import type { Skill } from '../../../modules/module.js';
import { isPersonalLayer } from '../../../overrides/layers/layers.js';
import type { RenderedFrom } from '../../../overrides/mend/stranded-item.js';
import { strandedItem } from '../../../overrides/mend/stranded-item.js';
import { isNews, mayCutWords, notesOn, personalAccount, type SharedUse } from '../../../overrides/skill/account.js';
import { describeStranded, nextStep } from '../../../overrides/skill/describe-items.js';
import { trimBlankLines } from '../../../overrides/skill/edit-text.js';
import { type GitAnswer, goesInLocalFile, personalCopies } from '../../../overrides/skill/personal-copies.js';
import { itemsOf, type SkillLayers } from '../../../overrides/skill/read-skill-layers.js';
import { type Rendering, renderSkill } from '../../../overrides/skill/render-skill.js';
import { LOCAL_FILE } from '../../../overrides/skill/skill-table.js';
import { fileIn } from '../../../project/lock/copies.js';
import type { OverrideRecord, PersonalRecord } from '../../../project/lock/override-record.js';
import type { Place } from '../../../project/place.js';
import { skillFilesFor } from '../../../targets/skill-files.js';
import type { InstalledCopies } from '../plugins/installed-copies.js';
import { mendingHint } from './mending-hint.js';

export interface PersonalSkill {
  /** By name. They take the place of the team's version on this disk, and never in the lock. */
  files: Map<string, Content>;
  record: PersonalRecord;
  notes: Diagnostic[];
  uses: SharedUse[];
}

export interface PersonalInput {
  place: Place;
  copies: InstalledCopies;
  /** The skill as its source has it, and as the team's overrides make it. */
  source: Skill;
  shared: Skill;
  sharedRecord?: OverrideRecord;
  layers: SkillLayers;
  git: GitAnswer;
  before?: PersonalRecord;
}

/** An item that is lost in this person's copy gives a warning. It must not decide which revision the team locks. */
export function renderPersonal(
  { place, copies: installed, source, shared, sharedRecord, layers, git, before }: PersonalInput,
  warn: Warn,
): PersonalSkill | undefined {
  for (const { problem } of place.global ? [] : layers.unreadable.filter(isPersonalLayer)) warn(problem);
  const items = itemsOf(layers);
  const copies = personalCopies(place, source.name, items, installed.copies, git);
  if (!copies) return undefined;
  if (copies.warning) warn(copies.warning);

  const files = new Map<string, Content>();
  const locked: Record<string, string> = {};
  const renderings: Rendering[] = [];
  const render: RenderedFrom['render'] = (build, some) =>
    renderSkill(build, some, exactText, mayCutWords(before, sharedRecord));
  const localText = items
    .filter(goesInLocalFile)
    .map(({ text }) => `${trimBlankLines(text)}\n`)
    .join('\n');
  for (const [copy, mode] of copies.modes) {
    let own = new Map(mode === 'local' && localText ? [[fileIn(copy, LOCAL_FILE), textContent(localText)]] : []);
    if (mode === 'applied') {
      const rendering = render(skillFilesFor(source, copy.folder), items);
      renderings.push({ ...rendering, replaced: rendering.replaced.filter(({ item }) => isPersonalLayer(item)) });
      own = installed.filesIn(copy, rendering.files);
    }
    const teams = installed.filesIn(copy, skillFilesFor(shared, copy.folder));
    for (const [name, content] of own) {
      const hash = teams.get(name)?.hash ?? '';
      if (hash === content.hash) continue;
      files.set(name, content);
      locked[name] = hash;
    }
  }
  const account = personalAccount(items, renderings, sharedRecord, before);
  for (const loss of account.lost.filter((one) => isNews(one, before))) {
    const from = { layers: layers.layers, items, builds: [source.files], read: exactText, render };
    const flags = isPersonalLayer(loss.item) ? [`--${loss.item.layer}`] : undefined;
    const commands = mendingHint(strandedItem(source.name, loss, from), flags);
    const next = `${flags ? 'The skill is installed' : 'Your copy is'} without it. ${nextStep(source.name, loss)}.${commands}`;
    warn(describeStranded(source.name, loss, next));
  }
  const record = { ...account.record, digest: copies.digest, files: locked };
  const uses = items.filter(isPersonalLayer).map((item) => ({ item, record }));
  return { files, record, notes: notesOn(source.name, account, account.before), uses };
}
