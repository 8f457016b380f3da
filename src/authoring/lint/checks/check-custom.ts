// The overrides that a module ships in `custom/`, or that a baseline has in `_bmad/custom/`.
import path from 'node:path';
import type { Warn } from '../../../files/errors.js';
import { isFolder } from '../../../files/probe.js';
import type { Table } from '../../../files/values.js';
import { overridesIn, reportUnread } from '../../../overrides/check/check-file-names.js';
import { checkResolution } from '../../../overrides/check/check-resolution.js';
import { checkShared } from '../../../overrides/check/check-shared.js';
import { lookalike } from '../../../overrides/check/lookalike.js';
import { policyIn } from '../../../overrides/config/policy.js';
import { type Layer, namesOnDisk, readLayers, sharedNames } from '../../../overrides/layers/layers.js';
import { emptyDefaults } from '../../../overrides/resolve-skill.js';
import { nearestProject } from '../../../project/find-project.js';
import { listInstalledSkills, recordedSkills } from '../../../project/installed-skills.js';
import { SHARED_OVERRIDES } from '../../../project/layout.js';
import type { Subject } from '../read-subject.js';
import { bundledSkills } from '../read-surroundings.js';
import { reportingReader } from '../report-diagnostics.js';
import type { LintReporter } from '../rules.js';

/** By name, the folder of each skill that is at hand. One that only a lock names has none. */
type KnownSkills = ReadonlyMap<string, string | undefined>;

/** The skills that are linted, those of the project around them, and bmad's own. */
export function knownSkills(target: string, subjects: readonly Subject[]): KnownSkills {
  const project = nearestProject(target);
  return new Map<string, string | undefined>([
    ...bundledSkills().map(({ name, path: folder }) => [name, folder] as const),
    ...(project ? recordedSkills(project) : []).map((name) => [name, undefined] as const),
    ...[...(project ? listInstalledSkills(project).values() : [])].map(({ name, folder }) => [name, folder] as const),
    ...subjects.map(({ name, folder }) => [name, folder.path] as const),
  ]);
}

/** For a skill that is not at hand: it is taken to have the tables that the override names, with the usual keys. */
function supposedDefaults({ file, table }: Layer): Layer {
  const tables = ['agent', 'workflow'].filter((key) => table.has(key));
  return {
    layer: 'defaults',
    file,
    text: tables.join(),
    table: new Map(tables.map((key): [string, Table] => [key, new Map()])),
  };
}

function checkSkillOverride(layer: Layer, name: string, folder: string | undefined, warn: Warn): void {
  const location = { name, folder: folder ?? path.dirname(layer.file) };
  const defaults = folder
    ? (readLayers([emptyDefaults(location)], warn)[0] ?? emptyDefaults(location))
    : supposedDefaults(layer);
  // A skill on a menu may come from any source of the project.
  checkResolution({ ...location, layers: [defaults, layer], values: layer.table }, (mistake) => {
    if (mistake.file === layer.file && mistake.code !== 'menu-skill-missing') warn(mistake);
  });
}

export function checkCustom(folder: string, skills: KnownSkills, report: LintReporter): void {
  const warn: Warn = ({ file = folder, line, message, hint = '' }) =>
    report('override-invalid', { file, line }, message, hint);
  const { attempt } = reportingReader((_, ...finding) => report('override-invalid', ...finding), folder);
  // Only the team's layer has to fit the very skills that are at hand.
  const read = (file: string, isKnown = false) => readLayers([{ layer: isKnown ? 'team' : 'module', file }], warn);
  const names = ['config', ...skills.keys()];

  for (const found of overridesIn(folder, 'team').filter(({ ending }) => ending === '.toml')) {
    const { file, target } = found;
    const meant = names.includes(target) ? target : lookalike(target, names);
    if (meant && path.basename(file) !== `${meant}.toml`) reportUnread(found, meant, warn);
    if (!file.endsWith('.toml')) continue;
    if (!meant) {
      const fix = 'Check the name. It is right if that skill comes from another source.';
      report('override-elsewhere', { file }, `this overrides "${target}", which is not at hand`, fix);
    }
    attempt(() => {
      const layers = read(file, skills.get(target) !== undefined);
      if (target === 'config') policyIn(layers, warn);
      else for (const layer of layers) checkSkillOverride(layer, target, skills.get(target), warn);
    });
  }
  const shared = path.join(folder, SHARED_OVERRIDES);
  for (const name of sharedNames('module', namesOnDisk(shared)))
    for (const layer of attempt(() => read(path.join(shared, name))) ?? []) checkShared(layer, undefined, warn);

  for (const name of namesOnDisk(folder).filter((one) => !skills.has(one) && isFolder(path.join(folder, one)))) {
    const meant =
      name === SHARED_OVERRIDES || name.endsWith('.user')
        ? undefined
        : lookalike(name, [...skills.keys(), SHARED_OVERRIDES]);
    const issue = `nothing reads this folder, which looks meant for ${meant}`;
    if (meant) report('override-invalid', { file: path.join(folder, name) }, issue, `Rename it to ${meant}.`);
  }
}
