import path from 'node:path';
import type { Content } from '../../files/content.js';
import type { Files, Skill } from '../../modules/module.js';
import { CUSTOM, isBelow, moduleFolder, SCRIPTS } from '../../project/layout.js';
import { copiesOf, partFinder, pathIn, skillsOf } from '../../project/lock/copies.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import { isSameModule } from '../../project/lock/user-lock.js';
import { unmoved } from '../../project/moved-folders.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import { newStarts } from './new-starts.js';
import type { PlannedInstall } from './planned-install.js';
import type { Review, SkillReview } from './review.js';
import type { FormerReaders, Header } from './review-skills.js';
import { reviewSkill } from './review-skills.js';

/** What a review needs from outside the plan. */
export interface ReviewReaders extends FormerReaders {
  history: Review['history'];
  isScript(name: string, content: Content): boolean;
  /** The names in the team's folder of overrides. */
  overrides: string[];
}

/** The entries of `allowed-tools`: a list, or a text with commas or spaces between entries such as `Bash(git add:*)`. */
export function listedTools(header: Header | undefined): string[] {
  const texts = [header?.['allowed-tools'] ?? []]
    .flat()
    .map((item) => (typeof item === 'string' ? item : JSON.stringify(item)));
  return [...new Set(texts.flatMap((text) => text.match(/(?:\((?:[^()]|\([^()]*\))*\)|[^\s,])+/g) ?? []))];
}

/** Each skill's or page's files in its first copy, with their hashes. */
function skillHashes(lock: Lock): Map<string, Map<string, string>> {
  const skills = new Map<string, Map<string, string>>();
  const [partAt, roots] = [partFinder(lock.modules), lock.modules.flatMap(({ plugin }) => plugin?.root ?? [])];
  for (const [name, hash] of Object.entries(lock.files)) {
    const folder = lock.skillFolders.find((one) => isBelow(one, name));
    const isPlain = folder !== undefined && !roots.some((root) => isBelow(root, name));
    const skill = partAt(name) ?? (isPlain ? name.slice(`${folder}/`.length).split('/', 1)[0] : undefined);
    const [copy] = skill ? copiesOf(lock, skill) : [];
    const inner = copy && pathIn(copy, name);
    if (skill && inner) skills.set(skill, (skills.get(skill) ?? new Map()).set(inner, hash));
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
  const differing = Object.keys({ ...before.files, ...lock.files }).filter(
    (name) => before.files[name] !== lock.files[name],
  );
  const differsIn = (code: string, module?: LockedModule) =>
    differing.some((name) => isBelow(module?.plugin?.root ?? moduleFolder(code), name));
  const gone = before.modules.filter((old) => !lock.modules.some((module) => isSameModule(old, module)));
  return [...lock.modules, ...gone].flatMap((one) => {
    const { code } = one;
    const [old, now] = [before, lock].map(({ modules }) => modules.find((module) => isSameModule(one, module)));
    const [from, to] = [revisionOf(old), revisionOf(now)];
    const isSame =
      from === to &&
      old?.source === now?.source &&
      old?.skills.join() === now?.skills.join() &&
      !now?.skills.some((name) => changed.includes(name)) &&
      ![old, now].some((module) => differsIn(code, module));
    return isSame ? [] : { code, source: (now ?? old)?.source as string, from, to };
  });
}

async function reviewDetails(planned: PlannedInstall, before: Lock, names: ReadonlySet<string>, read: FormerReaders) {
  const { lock, plan, sourceModules } = planned;
  if (!names.size || !before.modules.length) return [];
  const [folder] = lock.skillFolders;
  const [oldFiles, newFiles] = [skillHashes(before), skillHashes(lock)];
  const details = new Map<string, SkillReview>();
  const filesIn = (modules: typeof sourceModules) => {
    const skills = new Map(modules.flatMap((module) => module.skills.map((skill) => [skill.name, skill])));
    return (name: string): Files =>
      skills.has(name) ? skillFilesFor(skills.get(name) as Skill, folder ?? '') : new Map();
  };
  const [rendered, source] = [filesIn(planned.modules), filesIn(sourceModules)];
  // The parts of a whole plugin are changed once more as they are laid out for a tool.
  const written = new Map(plan.changes.map(({ content, mergedInto = content }) => [mergedInto?.hash, mergedInto]));
  const asLocked = (skill: string): Files => {
    const files = rendered(skill);
    const contentAt = (file: string, hash: string) =>
      [files.get(file), written.get(hash)].find((one) => one?.hash === hash) ?? {
        hash,
        rawHash: hash,
        executable: false,
      };
    return new Map([...(newFiles.get(skill) ?? [])].map(([file, hash]) => [file, contentAt(file, hash)]));
  };
  for (const now of lock.modules) {
    const old = before.modules.find(({ code }) => code === now.code);
    for (const skill of old ? [...now.skills, ...old.skills] : []) {
      if (!names.has(skill) || details.has(skill)) continue;
      const step = { skill, old, now, oldHashes: oldFiles.get(skill) ?? new Map() };
      details.set(skill, await reviewSkill({ ...step, files: asLocked(skill), sourceFiles: source(skill) }, read));
    }
  }
  return [...details.values()];
}

/**
 * What someone who reviews this run's commit must know. It compares the old lock with the new one, so it is the same
 * in a clone that has none of the skills on disk.
 */
export async function reviewRun(planned: PlannedInstall, before: Lock, read: ReviewReaders): Promise<Review> {
  const { lock, modules } = planned;
  const [oldFiles, newFiles] = [skillHashes(before), skillHashes(lock)];
  const namesIn = (one: Lock) => one.modules.flatMap(({ skills }) => skills).sort();
  const [had, has] = [new Set(namesIn(before)), new Set(namesIn(lock))];
  const listing = (files?: Map<string, string>) => [...(files ?? [])].sort().join();
  const starts = newStarts(before, lock);
  const differs = (name: string) =>
    starts.some(({ part }) => part === name) ||
    (oldFiles.has(name) && listing(oldFiles.get(name)) !== listing(newFiles.get(name)));
  const skills = {
    added: [...has].filter((name) => !had.has(name)),
    changed: [...has].filter((name) => had.has(name) && differs(name)),
    removed: [...had].filter((name) => !has.has(name)),
  };

  const scripts: Review['scripts'] = [];
  const addScripts = (folder: string, files: Files, oldHash: (file: string) => string | undefined) => {
    for (const [file, content] of files) {
      const [name, old] = [`${folder}/${file}`, oldHash(file)];
      if (lock.files[name] && old !== lock.files[name] && read.isScript(file, content))
        scripts.push({ path: unmoved(name), change: old ? 'changed' : 'added' });
    }
  };
  const allowedTools: Review['allowedTools'] = [];
  const hooks: string[] = [];
  const reviewPowers = async (skill: Skill, isWhole: boolean) => {
    const { name } = skill;
    const [copy] = copiesOf(lock, name);
    const files = skillFilesFor(skill, copy?.folder ?? '');
    addScripts(copy?.name ?? '', files, (file) => oldFiles.get(name)?.get(file));
    if (oldFiles.get(name)?.get('SKILL.md') === newFiles.get(name)?.get('SKILL.md')) return;
    const header = read.headerIn(files.get('SKILL.md'));
    if (!header?.['allowed-tools'] && !header?.hooks) return;
    const former = oldFiles.has(name) ? read.headerIn(await read.formerFile(name, 'SKILL.md')) : undefined;
    const added = listedTools(header).filter((tool) => !listedTools(former).includes(tool));
    if (added.length) allowedTools.push({ skill: name, added });
    // In a whole plugin they are among `starts`, or are taken out.
    if (!isWhole && header.hooks && JSON.stringify(header.hooks) !== JSON.stringify(former?.hooks)) hooks.push(name);
  };
  const touched = new Set([...skills.added, ...skills.changed]);
  for (const module of modules) {
    for (const skill of module.skills)
      if (touched.has(skill.name)) await reviewPowers(skill, module.origin.whole === true);
    const root = lock.modules.find(({ code }) => code === module.definition.code)?.plugin?.root;
    addScripts(root ?? '', module.plugin?.whole?.shared ?? new Map(), (file) => before.files[`${root}/${file}`]);
    const folder = moduleFolder(module.definition.code);
    addScripts(folder, module.files, (file) => before.files[`${folder}/${file}`]);
    addScripts(SCRIPTS, module.scripts, (file) => before.files[`${SCRIPTS}/${file}`]);
  }

  // The overrides of a renamed skill move to its new name.
  const moved = planned.plan.changes.filter(({ name, content }) => !content && isBelow(CUSTOM, name));
  const custom = read.overrides.filter((entry) => !moved.some(({ name }) => name.split('/')[2] === entry));
  const overrides = (['changed', 'removed'] as const).flatMap((change) =>
    skills[change].flatMap((skill) =>
      custom
        .filter((entry) => entry === skill || entry === `${skill}.toml`)
        .map((entry) => ({ skill, file: path.posix.join(CUSTOM, entry), change })),
    ),
  );
  const bmad = before.bmad === lock.bmad ? null : { from: before.bmad, to: lock.bmad };
  const plain = new Set([...before.modules, ...lock.modules].flatMap(skillsOf));
  const only = (isSkill: boolean): Review['skills'] => {
    const pick = (names: string[]) => names.filter((name) => plain.has(name) === isSkill);
    return { added: pick(skills.added), changed: pick(skills.changed), removed: pick(skills.removed) };
  };
  return {
    bmad,
    modules: moduleChanges(before, lock, skills.changed),
    skills: only(true),
    parts: only(false),
    starts,
    details: await reviewDetails(planned, before, new Set([...touched, ...skills.removed]), read),
    history: read.history,
    scripts,
    allowedTools,
    hooks,
    overrides,
  };
}
