import path from 'node:path';
import { type Content, hashFile } from '../../files/content.js';
import { ignoreWarnings } from '../../files/errors.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { isFile, listFolder } from '../../files/probe.js';
import { readFrontMatterText } from '../../files/read-text.js';
import type { Files, Skill } from '../../modules/module.js';
import { CUSTOM, isBelow, moduleFolder, SCRIPTS } from '../../project/layout.js';
import { type Lock, type LockedModule, UNKNOWN_SOURCE } from '../../project/lock/lock.js';
import { unmoved } from '../../project/moved-folders.js';
import { locate } from '../../project/place.js';
import { parseSource } from '../../sources/parse-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import type { PlannedInstall } from './planned-install.js';
import type { Review } from './review.js';
import { isScript, listedTools } from './what-runs.js';

type Header = Record<string, unknown>;

/** The page has been read as a skill before, so it is text. */
function headerIn({ from, text }: Pick<Content, 'from' | 'text'> = {}): Header | undefined {
  return headerOf(text ?? (from && readFrontMatterText(from, ignoreWarnings)));
}

/** A skill's front matter as the lock had it: from an unedited copy, else from its source's history. */
async function formerHeader(skill: string, before: Lock, pool: SourcePool): Promise<Header | undefined> {
  const module = before.modules.find(({ skills }) => skills.includes(skill));
  if (!module) return undefined;
  for (const name of before.skillFolders.map((folder) => `${folder}/${skill}/SKILL.md`)) {
    const from = locate(pool.place, name);
    if (isFile(from) && hashFile(from).hash === before.files[name]) return headerIn({ from });
  }
  for (const origin of [...(module.extensions ?? []).toReversed(), module]) {
    if (origin.source === UNKNOWN_SOURCE) continue;
    const old = await pool.openRevision(parseSource(origin.source, pool.place.root), origin, origin.channel);
    for (const offered of old?.modules ?? []) {
      const found = pool.load(offered).skills.find(({ name }) => name === skill);
      if (found) return headerIn(found.files.get('SKILL.md'));
    }
  }
  return undefined;
}

/** Each skill's files, relative to its folder, with their hashes. */
function skillHashes({ files, skillFolders: [folder] }: Lock): Map<string, Map<string, string>> {
  const skills = new Map<string, Map<string, string>>();
  for (const [name, hash] of Object.entries(files).filter(([file]) => file.startsWith(`${folder}/`))) {
    const [skill = '', ...inner] = name.slice(`${folder}/`.length).split('/');
    skills.set(skill, (skills.get(skill) ?? new Map()).set(inner.join('/'), hash));
  }
  return skills;
}

function moduleChanges(before: Lock, lock: Lock, changed: string[]): Review['modules'] {
  const revisionOf = (module?: LockedModule) => {
    if (!module) return null;
    const commit = /^[0-9a-f]{40,}$/.test(module.resolved ?? '') ? module.resolved?.slice(0, 7) : undefined;
    const version = module.version ?? (commit ? module.ref : module.resolved);
    return version && commit ? `${version} (${commit})` : (version ?? commit ?? 'unversioned');
  };
  const filesOf = ({ files }: Lock, code: string) =>
    Object.entries(files)
      .filter(([name]) => name.startsWith(`${moduleFolder(code)}/`))
      .sort()
      .join();
  return [...new Set([...lock.modules, ...before.modules].map(({ code }) => code))].flatMap((code) => {
    const [old, now] = [before, lock].map(({ modules }) => modules.find((module) => module.code === code));
    const [from, to] = [revisionOf(old), revisionOf(now)];
    const isSame =
      from === to &&
      old?.source === now?.source &&
      old?.skills.join() === now?.skills.join() &&
      !now?.skills.some((name) => changed.includes(name)) &&
      filesOf(before, code) === filesOf(lock, code);
    return isSame ? [] : { code, source: (now ?? old)?.source as string, from, to };
  });
}

/**
 * What someone who reviews this run's commit must know. It compares the old lock with the new one, so it is the same
 * in a clone that has none of the skills on disk. It reads the old files, and so runs before the plan is applied.
 */
export async function reviewRun(planned: PlannedInstall, pool: SourcePool): Promise<Review> {
  const { lock, modules, place } = planned;
  const before = planned.before.lock ?? { ...lock, modules: [], files: {} };
  const [oldFiles, newFiles] = [skillHashes(before), skillHashes(lock)];
  const namesIn = (one: Lock) => one.modules.flatMap(({ skills }) => skills).sort();
  const [had, has] = [new Set(namesIn(before)), new Set(namesIn(lock))];
  const listing = (files?: Map<string, string>) => [...(files ?? [])].sort().join();
  const differs = (name: string) => oldFiles.has(name) && listing(oldFiles.get(name)) !== listing(newFiles.get(name));
  const skills = {
    added: [...has].filter((name) => !had.has(name)),
    changed: [...has].filter((name) => had.has(name) && differs(name)),
    removed: [...had].filter((name) => !has.has(name)),
  };

  const scripts: Review['scripts'] = [];
  const addScripts = (folder: string, files: Files, oldHash: (file: string) => string | undefined) => {
    for (const [file, content] of files) {
      const [name, old] = [`${folder}/${file}`, oldHash(file)];
      if (lock.files[name] && old !== lock.files[name] && isScript(file, content))
        scripts.push({ path: unmoved(name), change: old ? 'changed' : 'added' });
    }
  };
  const allowedTools: Review['allowedTools'] = [];
  const hooks: string[] = [];
  const reviewSkill = async (skill: Skill) => {
    const { name } = skill;
    const files = skillFilesFor(skill, lock.skillFolders[0] ?? '');
    addScripts(`${lock.skillFolders[0]}/${name}`, files, (file) => oldFiles.get(name)?.get(file));
    if (oldFiles.get(name)?.get('SKILL.md') === newFiles.get(name)?.get('SKILL.md')) return;
    const header = headerIn(files.get('SKILL.md'));
    if (!header?.['allowed-tools'] && !header?.hooks) return;
    const former = await formerHeader(name, before, pool);
    const added = listedTools(header).filter((tool) => !listedTools(former).includes(tool));
    if (added.length) allowedTools.push({ skill: name, added });
    if (header.hooks && JSON.stringify(header.hooks) !== JSON.stringify(former?.hooks)) hooks.push(name);
  };
  const touched = new Set([...skills.added, ...skills.changed]);
  for (const module of modules) {
    for (const skill of module.skills) if (touched.has(skill.name)) await reviewSkill(skill);
    const folder = moduleFolder(module.definition.code);
    addScripts(folder, module.files, (file) => before.files[`${folder}/${file}`]);
    addScripts(SCRIPTS, module.scripts, (file) => before.files[`${SCRIPTS}/${file}`]);
  }

  // The overrides of a renamed skill move to its new name.
  const moved = planned.plan.changes.filter(({ name, content }) => !content && isBelow(CUSTOM, name));
  const custom = listFolder(locate(place, CUSTOM))
    .map(({ name }) => name)
    .filter((entry) => !moved.some(({ name }) => name.split('/')[2] === entry));
  const overrides = (['changed', 'removed'] as const).flatMap((change) =>
    skills[change].flatMap((skill) =>
      custom
        .filter((entry) => entry === skill || entry === `${skill}.toml`)
        .map((entry) => ({ skill, file: path.posix.join(CUSTOM, entry), change })),
    ),
  );
  const bmad = before.bmad === lock.bmad ? null : { from: before.bmad, to: lock.bmad };
  return {
    bmad,
    modules: moduleChanges(before, lock, skills.changed),
    skills,
    scripts,
    allowedTools,
    hooks,
    overrides,
  };
}
