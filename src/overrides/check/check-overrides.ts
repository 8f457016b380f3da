import path from 'node:path';
import { type Diagnostic, diagnose, ignoreWarnings, type Warn } from '../../files/errors.js';
import { listFolder } from '../../files/probe.js';
import { suggest } from '../../files/text/nearest.js';
import {
  type InstalledSkill,
  installedParts,
  listInstalledSkills,
  moduleOfSkill,
  recordedSkills,
} from '../../project/installed-skills.js';
import { CUSTOM, SHARED_OVERRIDES } from '../../project/layout.js';
import { currentPackages } from '../../project/packages.js';
import { readConfig } from '../config/read-config.js';
import { isPersonalLayer, type LayerFile, readLayers, sharedFiles } from '../layers/layers.js';
import { appliesTo, patternsOf } from '../layers/shared-overrides.js';
import { overrideFacts } from '../override-facts.js';
import { installedOverrideFolders } from '../override-folders.js';
import { emptyDefaults, resolveSkill } from '../resolve-skill.js';
import { isMisplacedOverride } from '../skill/read-skill-layers.js';
import { checkConfig } from './check-config.js';
import { listOverrideFiles, meantTarget, type OverrideFile, overridesIn, reportUnread } from './check-file-names.js';
import { checkShared, type SharedTarget } from './check-shared.js';
import { checkWithFacts } from './check-with-facts.js';
import { reporter } from './layer-check.js';
import { lookalike } from './lookalike.js';

type Skills = Map<string, InstalledSkill>;

/** Every file named like an override, in all the layers' folders. */
function allOverrideFiles(root: string, packages: string[]): OverrideFile[] {
  const folders = installedOverrideFolders(root);
  return [
    ...folders.flatMap((folder) => overridesIn(folder, 'module')),
    ...listOverrideFiles(root),
    ...packages.flatMap((folder) => overridesIn(path.join(folder, CUSTOM), 'team')),
  ];
}

function checkFileName(found: OverrideFile, skills: Skills, names: string[], warn: Warn): void {
  const { file, target, ending, isShared } = found;
  const meant = names.includes(target) ? target : meantTarget(target, names);
  if (meant && (path.basename(file) !== meant + ending || found.besideCustomOf)) {
    reportUnread(found, meant, warn);
  } else if (!meant && !isShared && /\.toml\b/i.test(path.basename(file))) {
    const message = `nothing reads this file: no installed skill is called "${target}"`;
    const hint = suggest(
      target,
      skills.keys(),
      `Name it after a skill in \`bmad list\`, install that skill, or delete it. A file for many skills goes into ${SHARED_OVERRIDES}/.`,
    );
    warn({ code: 'unread-override', file, message, hint });
  }
}

function checkSubfolders(root: string, skills: Skills, warn: Warn): void {
  const custom = path.join(root, CUSTOM);
  for (const entry of listFolder(custom).filter((one) => one.isDirectory() && !one.name.startsWith('.'))) {
    if (entry.name === SHARED_OVERRIDES) continue;
    if (
      lookalike(entry.name, [SHARED_OVERRIDES]) &&
      !skills.has(entry.name) &&
      overridesIn(path.join(custom, entry.name), 'team').length
    ) {
      const message = 'nothing reads this folder, which looks meant for shared overrides';
      warn({
        code: 'unread-override',
        file: path.join(custom, entry.name),
        message,
        hint: `Rename it to ${SHARED_OVERRIDES}.`,
      });
    }
    for (const found of overridesIn(path.join(custom, entry.name), 'team')) {
      const name = found.target === 'customize' ? entry.name : found.target;
      const isOverlay = skills.has(entry.name) && !isMisplacedOverride(entry.name, path.basename(found.file));
      if (skills.has(name) && found.file.endsWith('.toml') && !isOverlay) reportUnread(found, name, warn, root);
    }
    const [stem = '', ending = ''] = entry.name.split(/(?=\.user$)/);
    const meant = skills.has(stem) ? undefined : meantTarget(stem, [...skills.keys()]);
    if (!meant) continue;
    const message = `nothing reads this folder, which looks meant for ${meant}`;
    warn({
      code: 'unread-override',
      file: path.join(custom, entry.name),
      message,
      hint: `Rename it to ${meant}${ending}.`,
    });
  }
}

async function checkSkill(
  root: string,
  { name, folder }: InstalledSkill,
  packages: string[],
  warn: Warn,
): Promise<void> {
  const resolution = resolveSkill({ name, folder, projectRoot: root, packages }, warn, { needsDefaults: false });
  const finder = await checkWithFacts(resolution, warn);
  for (const { layer, path: key, pattern } of overrideFacts(resolution)) {
    if (!finder?.find(pattern, isPersonalLayer(layer)).outside) continue;
    const hint = 'Copy the file into the project, or move the fact to your own .user.toml override.';
    reporter(layer, warn)(key, 'fact-outside-project', `"file:${pattern}" reaches outside the project`, hint);
  }
}

/** A clone may lack the files of a skill that the lock has. */
function sharedTargets(root: string, skills: Skills): SharedTarget[] {
  return [...new Set([...skills.keys(), ...recordedSkills(root)])].map((name) => {
    const skill = skills.get(name);
    const hasTable = (key: string) =>
      !skill || readLayers([emptyDefaults(skill)], ignoreWarnings).some(({ table }) => table.has(key));
    return { name, module: () => skill?.module ?? moduleOfSkill(root, name), hasTable };
  });
}

/** Checks a file of `_shared/`, and returns the skills to which it gives values. */
function checkSharedFile(file: LayerFile, skills: SharedTarget[], warn: Warn): string[] {
  return readLayers([file], warn).flatMap((layer) => {
    // The files of the other layers serve many projects.
    checkShared(layer, file.layer === 'team' || file.layer === 'user' ? skills : undefined, warn);
    const hasValues = layer.table.has('agent') || layer.table.has('workflow');
    return skills.filter((skill) => hasValues && appliesTo(patternsOf(layer.table), skill)).map(({ name }) => name);
  });
}

/** The team's shared files that are not read, because of how they are named. */
function checkSharedNames(root: string, warn: Warn): void {
  for (const found of overridesIn(path.join(root, CUSTOM, SHARED_OVERRIDES), 'team')) {
    if (found.file.endsWith('.toml') || !/\.t[mo]+l\b/i.test(path.basename(found.file))) continue;
    const hint = `Rename it to ${found.target}${found.ending}.`;
    warn({ code: 'unread-override', file: found.file, message: 'nothing reads this file', hint });
  }
}

/** Every mistake in a project's overrides, of skills and of the configuration. A file that does not parse is one. */
export async function checkOverrides(root: string, packages = currentPackages(root)): Promise<Diagnostic[]> {
  const findings = new Map<string, Diagnostic>();
  const warn: Warn = (finding) => {
    // A misnamed file is seen from the project and again from its skill.
    const id = JSON.stringify([finding.file, finding.line, finding.code, finding.line && finding.message]);
    if (!findings.has(id)) findings.set(id, finding);
  };
  async function attempt(check: () => unknown): Promise<void> {
    try {
      await check();
    } catch (error) {
      if (diagnose(error).code === 'internal') throw error;
      warn(diagnose(error));
    }
  }

  const files = allOverrideFiles(root, packages);
  const skills = new Map([
    ...installedParts(root).map((part) => [part.name, part] as const),
    ...listInstalledSkills(root),
  ]);
  const names = ['config', ...skills.keys(), ...recordedSkills(root)];
  for (const found of files) checkFileName(found, skills, names, warn);
  checkSubfolders(root, skills, warn);
  checkSharedNames(root, warn);
  const targets = files.map((found) => found.target);
  const shared = sharedFiles(root, packages);
  const sharing = shared.length ? sharedTargets(root, skills) : [];
  for (const file of shared) await attempt(() => targets.push(...checkSharedFile(file, sharing, warn)));
  for (const target of new Set(targets)) {
    const skill = skills.get(target);
    if (target === 'config') await attempt(() => checkConfig(readConfig(root, warn, packages), warn));
    else if (skill) await attempt(() => checkSkill(root, skill, packages, warn));
  }
  return [...findings.values()];
}
