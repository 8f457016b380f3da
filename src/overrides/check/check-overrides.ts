import path from 'node:path';
import { type Diagnostic, diagnose, type Warn } from '../../files/errors.js';
import { listFolder } from '../../files/probe.js';
import { suggest } from '../../files/text/nearest.js';
import { type InstalledSkill, listInstalledSkills, recordedSkills } from '../../project/installed-skills.js';
import { CUSTOM } from '../../project/layout.js';
import { currentPackages } from '../../project/packages.js';
import { readConfig } from '../config/read-config.js';
import { isPersonalLayer } from '../layers/layers.js';
import { overrideFacts } from '../override-facts.js';
import { moduleOverrideFolders } from '../override-folders.js';
import { resolveSkill } from '../resolve-skill.js';
import { isMisplacedOverride } from '../skill/read-skill-layers.js';
import { checkConfig } from './check-config.js';
import { listOverrideFiles, meantTarget, type OverrideFile, overridesIn, reportUnread } from './check-file-names.js';
import { checkWithFacts } from './check-with-facts.js';
import { reporter } from './layer-check.js';

type Skills = Map<string, InstalledSkill>;

/** Every file named like an override, in all the layers' folders. */
function allOverrideFiles(root: string, packages: string[]): OverrideFile[] {
  const folders = moduleOverrideFolders(root);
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
      'Name it after a skill in `bmad list`, install that skill, or delete it.',
    );
    warn({ code: 'unread-override', file, message, hint });
  }
}

function checkSubfolders(root: string, skills: Skills, warn: Warn): void {
  const custom = path.join(root, CUSTOM);
  for (const entry of listFolder(custom).filter((one) => one.isDirectory() && !one.name.startsWith('.'))) {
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
  const skills = listInstalledSkills(root);
  const names = ['config', ...skills.keys(), ...recordedSkills(root)];
  for (const found of files) checkFileName(found, skills, names, warn);
  checkSubfolders(root, skills, warn);
  for (const target of new Set(files.map((found) => found.target))) {
    const skill = skills.get(target);
    if (target === 'config') await attempt(() => checkConfig(readConfig(root, warn, packages), warn));
    else if (skill) await attempt(() => checkSkill(root, skill, packages, warn));
  }
  return [...findings.values()];
}
