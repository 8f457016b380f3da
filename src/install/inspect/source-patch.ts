// What a team would give back to a skill's author: the skill's own overrides and hand edits, as a patch of the source.

import { readFileSync } from 'node:fs';
import path from 'node:path';
import { formatPatch, structuredPatch } from 'diff';
import type { Plan } from '../../change/make-plan.js';
import { type Content, contentOf, exactText } from '../../files/content.js';
import { type Diagnostic, UsageError, type Warn } from '../../files/errors.js';
import { ancestors, relativePath } from '../../files/paths.js';
import { realPath, statIfPresent } from '../../files/probe.js';
import { mergeLines } from '../../files/text/merge-lines.js';
import { groupBy } from '../../files/values.js';
import type { Files, Skill } from '../../modules/module.js';
import { isInstalledLayer, type LayerFile } from '../../overrides/layers/layers.js';
import { describeStranded } from '../../overrides/skill/describe-items.js';
import { itemsOf, LITTER, type SkillLayers } from '../../overrides/skill/read-skill-layers.js';
import { lostIn, renderSkill } from '../../overrides/skill/render-skill.js';
import { LOCAL_FILE, SKILL_FILE } from '../../overrides/skill/skill-table.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { OpenSource } from '../../sources/open-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import { toolsIn } from '../gather/find-changed-sources.js';
import { renderContext } from '../gather/render/render-install.js';
import { isInstalledCopy } from '../gather/render/render-module.js';
import type { PlannedInstall } from '../report/planned-install.js';

export interface SourcePatch {
  /** In the source's repository. */
  path: string;
  source: string;
  patch: string;
}

/** A skill, with those of its copies that are made from the same `files` of the source. */
interface Subject {
  skill: Skill;
  files: Files;
  copies: string[];
  layers?: SkillLayers;
  snapshot: Snapshot;
  plan: Plan;
  warn: Warn;
}

/** A rule for many skills, or one that a module or a baseline brought, says nothing about this skill. */
const isOwn = (layer: LayerFile): boolean => !layer.sharedWith && !isInstalledLayer(layer);

const readContent = (from: string, executable = false): Content => contentOf(readFileSync(from), executable);

const leftOut = (file: string, cause: string): Diagnostic => ({
  code: 'not-in-patch',
  file,
  message: `this change is not in the patch, because ${cause}`,
});

/** The files that were edited or added by hand in any copy, as they are once pending overrides are installed. */
function handEdits(
  { skill, copies, snapshot, plan, warn }: Subject,
  installed: Files,
): Map<string, Content & { at: string }> {
  const edits = new Map<string, Content & { at: string }>();
  const pending = new Map(plan.changes.map((change) => [change.name, change]));
  for (const copy of copies) {
    for (const file of snapshot.filesBelow(locate(snapshot.place, copy))) {
      if (LITTER.test(file) || file === LOCAL_FILE) continue;
      const [change, at] = [pending.get(`${copy}/${file}`), locate(snapshot.place, `${copy}/${file}`)];
      const content = change ? change.mergedInto && change.content : readContent(at, snapshot.isExecutable(at));
      if (!content || content.hash === installed.get(file)?.hash) continue;
      if (!edits.has(file)) edits.set(file, { ...content, at });
      else if (edits.get(file)?.hash !== content.hash)
        warn(leftOut(at, `another copy of ${skill.name} has other edits`));
    }
  }
  return edits;
}

/** The source's files with only the skill's own changes. */
function ownVersion(subject: Subject, source: Files): Files {
  const { skill, files, layers, warn } = subject;
  const items = layers ? itemsOf(layers, isOwn).filter(({ kind }) => kind !== 'local') : [];
  const own = renderSkill(source, items, exactText);
  for (const stranded of lostIn(own)) warn(describeStranded(skill.name, stranded, 'The patch is without it.'));
  const installed = renderSkill(files, layers ? itemsOf(layers) : [], exactText).files;
  for (const [file, edited] of handEdits(subject, installed)) {
    const [base, ours, theirs] = [installed.get(file), edited, own.files.get(file)].map((one) => one && exactText(one));
    const isMergeable = base !== undefined && ours !== undefined && theirs !== undefined;
    const text = isMergeable ? mergeLines(base, ours, theirs).text : undefined;
    if (text !== undefined) own.files.set(file, contentOf(Buffer.from(text)));
    else if (installed.get(file)?.hash === own.files.get(file)?.hash) own.files.set(file, edited);
    else warn(leftOut(edited.at, 'it changes text that only a shared rule or a new name puts there'));
  }
  return own.files;
}

/** Git reads a patch's paths from the top of the repository, which may lie above a folder on this machine. */
function topOf({ top, folder, source }: OpenSource): string {
  if (source.hasCommits) return top;
  const isTop = (above: string) => statIfPresent(path.join(above, '.git'));
  return (source.localPath === folder && ancestors(folder).find(isTop)) || folder;
}

/** Nothing if one side is not text. */
function gitPatch(name: string, original: Content | undefined, changed: Content): string | undefined {
  const [from, to] = [original ? exactText(original) : '', exactText(changed)];
  if (from === undefined || to === undefined || to.includes('\0')) return undefined;
  const patch = structuredPatch(original ? `a/${name}` : '/dev/null', `b/${name}`, from, to, undefined, undefined, {
    context: 3,
  });
  const creation = original ? {} : { isCreate: true, newMode: changed.executable ? '100755' : '100644' };
  return formatPatch({ ...patch, ...creation, isGit: true });
}

function refuseSeveralSources(patches: SourcePatch[]): void {
  const sources = [...new Set(patches.map(({ source }) => source.replace(/(#|\/tree\/).*/, '')))];
  if (sources.length < 2) return;
  const message = `a patch is for one repository, and there are changes for ${sources.join(', ')}`;
  throw new UsageError({ code: 'several-sources', message, hint: 'Name the skills of one of them.' });
}

function patchesOf(subject: Subject, from: OpenSource, matches: (name: string) => boolean): SourcePatch[] {
  const { skill, files, copies, snapshot, warn } = subject;
  // A skill that was renamed here has its own name in the source.
  const page = files.get(SKILL_FILE)?.from ?? skill.origin;
  const source = new Map(files).set(SKILL_FILE, readContent(page));
  return [...ownVersion(subject, source)].flatMap(([file, changed]) => {
    const original = source.get(file);
    if (changed.hash === original?.hash || !copies.some((copy) => matches(`${copy}/${file}`))) return [];
    // A link in the repository was installed as a copy, and the change belongs in the file that it leads to.
    const name = relativePath(realPath(topOf(from)), realPath(path.join(path.dirname(page), file)));
    const patch = gitPatch(name, original, changed);
    if (!patch) warn(leftOut(locate(snapshot.place, `${copies[0]}/${file}`), 'the file is not text'));
    return patch ? { path: name, source: from.label, patch } : [];
  });
}

export function sourcePatches(
  snapshot: Snapshot,
  { sourceModules: modules, lock, before: records, plan }: PlannedInstall,
  pool: SourcePool,
  matches: (name: string) => boolean,
): SourcePatch[] {
  const input = { snapshot, records, options: {}, tools: toolsIn(lock), skillFolders: lock.skillFolders };
  const { layersOf } = renderContext(input, { modules, exclude: lock.exclude, leftOut: new Set() });
  const skills = modules.flatMap((module) => module.skills.filter(({ name }) => !isInstalledCopy(module, name)));
  const patches = skills.flatMap((skill) => {
    // A skill that was made from an older agent or workflow has no file in its source to patch.
    const from = path.basename(skill.origin) === SKILL_FILE ? pool.holderOf(skill.origin) : undefined;
    const builds = groupBy(lock.skillFolders, (folder) => skillFilesFor(skill, folder).get(SKILL_FILE)?.from ?? '');
    return [...builds.values()].flatMap((folders) => {
      const [files, copies] = [
        skillFilesFor(skill, folders[0] as string),
        folders.map((one) => `${one}/${skill.name}`),
      ];
      const isMeant = copies.some((copy) => ['', ...files.keys()].some((file) => matches(`${copy}/${file}`)));
      if (!from || !isMeant) return [];
      const subject = { skill, files, copies, layers: layersOf(skill.name), snapshot, plan, warn: pool.listener.warn };
      return patchesOf(subject, from, matches);
    });
  });
  refuseSeveralSources(patches);
  return patches;
}
