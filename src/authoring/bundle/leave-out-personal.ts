// An installed copy may hold text of the personal layers, which a bundle takes only when it is asked to.
import path from 'node:path';
import { type Content, exactText } from '../../files/content.js';
import { BmadError, ignoreWarnings, type Warn } from '../../files/errors.js';
import { realPath } from '../../files/probe.js';
import type { Files } from '../../modules/module.js';
import { locate, type Place } from '../../project/place.js';
import { recordsIn, withUserLayer } from '../../project/records.js';
import { type Snapshot, takeSnapshot } from '../../project/snapshot.js';
import { globalPlace, projectPlace } from '../../targets/places.js';
import type { BundledSkill } from './gather-skills.js';

/** The skill's files in one skill folder, as everyone else has them. */
async function sharedFiles(snapshot: Snapshot, name: string, folder: string): Promise<Files> {
  const [{ planInstall }, { SourcePool }, { skillFilesFor }, { isInstalledCopy }] = await Promise.all([
    import('../../install/plan-install.js'),
    import('../../sources/source-pool.js'),
    import('../../targets/skill-files.js'),
    import('../../install/gather/render/render-module.js'),
  ]);
  const pool = new SourcePool(snapshot.place, { warn: ignoreWarnings });
  const planned = await planInstall({ needsInstall: true, force: true }, pool, snapshot);
  // The only overrides of a global install are personal ones.
  for (const module of snapshot.place.global ? planned.sourceModules : planned.modules) {
    const skill = module.skills.find((one) => one.name === name);
    if (skill && !isInstalledCopy(module, name)) return skillFilesFor(skill, folder);
  }
  throw new BmadError({
    code: 'no-original',
    message: `${name} holds your personal text, and its source is needed to bundle it without`,
    hint: 'Run this again when the source can be had, or add --user to take your text along.',
  });
}

async function leaveOutIn(place: Place, skill: BundledSkill, warn: Warn): Promise<BundledSkill | undefined> {
  const snapshot = takeSnapshot(place);
  const { lock, receipt } = withUserLayer(recordsIn(snapshot, ignoreWarnings));
  const isCopy = (folder: string) => realPath(locate(place, `${folder}/${skill.name}`)) === realPath(skill.folder);
  const folder = lock?.skillFolders.find(isCopy);
  if (!lock || folder === undefined) return undefined;

  const prefix = `${folder}/${skill.name}/`;
  const hasHomeOverride = place.global && lock.modules.some(({ overrides }) => overrides?.[skill.name]);
  const holders = hasHomeOverride ? lock.files : (receipt?.personal?.[skill.name]?.files ?? {});
  const names = Object.keys(holders).filter((name) => name.startsWith(prefix));
  if (!names.length) return skill;

  const isAdded = (name: string) => !lock.files[name];
  const shared = names.every(isAdded) ? undefined : await sharedFiles(snapshot, skill.name, folder);
  const [texts, replaced] = [new Map(skill.texts), new Map<string, Content>()];
  for (const name of names) {
    const inner = name.slice(prefix.length);
    const [file, content] = [path.join(skill.folder, inner), shared?.get(inner)];
    const written = receipt?.files[name] ?? lock.files[name];
    if (!content) texts.delete(inner);
    if (!content || content.hash === written || !texts.has(inner)) continue;
    texts.set(inner, exactText(content)?.replaceAll('\r\n', '\n'));
    replaced.set(inner, content);
    if (snapshot.look(file)?.hash === written) continue;
    const message = 'the hand edits of this file are left out of the bundle, because it holds personal text too';
    const hint = `Keep them with \`bmad customize ${skill.name} --from-edits\`, or add --user.`;
    warn({ code: 'bundle-incomplete', file, message, hint });
  }
  return { ...skill, texts, replaced };
}

export async function leaveOutPersonal(skill: BundledSkill, warn: Warn): Promise<BundledSkill> {
  const inProject = skill.projectRoot ? await leaveOutIn(projectPlace(skill.projectRoot), skill, warn) : undefined;
  return inProject ?? (await leaveOutIn(globalPlace(), skill, warn)) ?? skill;
}
