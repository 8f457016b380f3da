// What a team would give back to a skill's author: the skill's own overrides and hand edits, as a patch of the source.

import { readFileSync } from 'node:fs';
import path from 'node:path';
import { formatPatch, structuredPatch } from 'diff';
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
import type { Copy } from '../../project/lock/copies.js';
import { copiesOf, fileIn } from '../../project/lock/copies.js';
import { locate } from '../../project/place.js';
import type { Snapshot } from '../../project/snapshot.js';
import type { OpenSource } from '../../sources/open-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import { toolsIn } from '../../targets/tools.js';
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
  copies: Copy[];
  layers?: SkillLayers;
  snapshot: Snapshot;
  planned: PlannedInstall;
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

interface HandEdit {
  /** Where the edited file is. */
  at: string;
  content: Content;
  /** What bmad would have there. Missing for a file that someone added. */
  base?: Content;
}

/** As they are once pending overrides are installed. */
function editsIn(copy: Copy, { snapshot, planned }: Subject): [string, HandEdit][] {
  const { plan, lock } = planned;
  const files = copy.isPage ? [SKILL_FILE] : snapshot.filesBelow(locate(snapshot.place, copy.name));
  return files.flatMap((file): [string, HandEdit][] => {
    const name = fileIn(copy, file);
    const at = locate(snapshot.place, name);
    const change = plan.changes.find((one) => one.name === name);
    const kept = plan.kept.find((one) => one.name === name);
    if (change?.mergedInto && change.content) return [[file, { at, content: change.content, base: change.mergedInto }]];
    const isAdded =
      !change && !lock.files[name] && !planned.before.receipt?.files[name] && !LITTER.test(file) && file !== LOCAL_FILE;
    return kept || isAdded
      ? [[file, { at, content: readContent(at, snapshot.isExecutable(at)), base: kept?.content }]]
      : [];
  });
}

function handEdits(subject: Subject): Map<string, HandEdit> {
  const edits = new Map<string, HandEdit>();
  for (const [file, edit] of subject.copies.flatMap((copy) => editsIn(copy, subject))) {
    const first = edits.get(file) ?? edit;
    edits.set(file, first);
    if (first.content.hash !== edit.content.hash) subject.warn(leftOut(edit.at, 'another copy has other edits'));
  }
  return edits;
}

/** The source's files with only the skill's own changes. */
function ownVersion(subject: Subject, source: Files): Files {
  const { skill, layers, warn } = subject;
  const items = layers ? itemsOf(layers, isOwn).filter(({ kind }) => kind !== 'local') : [];
  const own = renderSkill(source, items, exactText);
  for (const stranded of lostIn(own)) warn(describeStranded(skill.name, stranded, 'The patch is without it.'));
  for (const [file, { at, content, base: installed }] of handEdits(subject)) {
    const [base, ours, theirs] = [installed, content, own.files.get(file)].map((one) => one && exactText(one));
    const isMergeable = base !== undefined && ours !== undefined && theirs !== undefined;
    const text = isMergeable ? mergeLines(base, ours, theirs).text : undefined;
    if (text !== undefined) own.files.set(file, contentOf(Buffer.from(text)));
    else if (installed?.hash === own.files.get(file)?.hash) own.files.set(file, content);
    else warn(leftOut(at, 'it changes text that is not in the source, such as that of a shared rule'));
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
    if (changed.hash === original?.hash || !copies.some((copy) => matches(fileIn(copy, file)))) return [];
    // A link in the repository was installed as a copy, and the change belongs in the file that it leads to.
    const name = relativePath(
      realPath(topOf(from)),
      realPath(file === SKILL_FILE ? page : path.join(path.dirname(page), file)),
    );
    const patch = gitPatch(name, original, changed);
    if (!patch) warn(leftOut(locate(snapshot.place, fileIn(copies[0] as Copy, file)), 'the file is not text'));
    return patch ? { path: name, source: from.label, patch } : [];
  });
}

export function sourcePatches(
  snapshot: Snapshot,
  planned: PlannedInstall,
  pool: SourcePool,
  matches: (name: string) => boolean,
): SourcePatch[] {
  const { sourceModules: modules, lock, before: records } = planned;
  const input = { snapshot, records, options: {}, tools: toolsIn(lock), skillFolders: lock.skillFolders };
  const { layersOf } = renderContext(input, { modules, exclude: lock.exclude, leftOut: new Set() });
  const skills = modules.flatMap((module) => module.skills.filter(({ name }) => !isInstalledCopy(module, name)));
  const patches = skills.flatMap((skill) => {
    // An edit through a link is in the source already.
    const all = copiesOf(lock, skill.name).filter(({ isLink }) => !isLink);
    // A skill that was made from an older agent or workflow has no file in its source to patch.
    const hasPage = path.basename(skill.origin) === SKILL_FILE || all.some(({ isPage }) => isPage);
    const from = hasPage ? pool.holderOf(skill.origin) : undefined;
    const builds = groupBy(all, ({ folder }) => skillFilesFor(skill, folder).get(SKILL_FILE)?.from ?? '');
    return [...builds.values()].flatMap((copies) => {
      const files = skillFilesFor(skill, copies[0]?.folder ?? '');
      const isMeant = copies.some((copy) => [...files.keys()].some((file) => matches(fileIn(copy, file))));
      if (!from || !isMeant) return [];
      const subject = {
        skill,
        files,
        copies,
        layers: layersOf(skill.name),
        snapshot,
        planned,
        warn: pool.listener.warn,
      };
      return patchesOf(subject, from, matches);
    });
  });
  refuseSeveralSources(patches);
  return patches;
}
