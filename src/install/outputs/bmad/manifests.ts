import path from 'node:path';
import type { Wanted } from '../../../change/wanted.js';
import { textContent } from '../../../files/content.js';
import { formatCsv } from '../../../files/formats/csv.js';
import { formatFlowMap, formatYaml } from '../../../files/formats/format-yaml.js';
import { VERSION } from '../../../files/package-info.js';
import { compareText } from '../../../files/paths.js';
import { AGENT_FIELDS, agentField } from '../../../modules/describe-module.js';
import type { Module } from '../../../modules/module.js';
import { MANIFESTS } from '../../../project/layout.js';
import { copiesIn, kindOf } from '../../../project/lock/copies.js';
import type { Origin } from '../../../project/lock/lock.js';
import { placementOf } from '../../../project/lock/placement.js';
import type { Intent } from '../../intent/intent.js';
import type { SourceFile } from '../output.js';
import type { DescribedModule } from './describe-modules.js';

export interface ListedFile {
  name: string;
  module: string;
  hash: string;
}

/** A module takes one line, because git merges this file line by line. */
export function installManifest(modules: readonly (Module & { origin: Origin })[], tools: readonly string[]): string {
  const lines = modules.map(
    ({ definition: { code, version }, origin: { source } }) =>
      `\n  - ${formatFlowMap({ name: code, version: version ?? null, source })}`,
  );
  return `${formatYaml({ installation: { version: VERSION } })}modules:${lines.join('') || ' []'}\n${formatYaml({ ides: tools })}`;
}

type ListedModule = Module & Pick<DescribedModule, 'record' | 'placements'>;

/** Each skill with its path in the first folder that has it. One that no tool gets has no path, and so no row. */
function listedSkills(modules: readonly ListedModule[], folder: string | undefined) {
  return (folder === undefined ? [] : modules).flatMap(({ definition, skills, record: plugin, placements }) =>
    skills.flatMap((skill) => {
      const placement = placementOf({ placements }, skill.name);
      const isListed = kindOf({ plugin }, skill.name) === 'skill' && placement?.tools.length !== 0;
      const [copy] = copiesIn([folder as string], { plugin, placements }, skill.name);
      const home = copy?.name ?? `${placement?.holders?.[0]}/${skill.name}`;
      return isListed ? { skill, module: definition.code, file: `${home}/SKILL.md` } : [];
    }),
  );
}

export function skillManifest(modules: readonly Module[], folder: string | undefined): string {
  const rows = listedSkills(modules, folder).map(({ skill: { name, description }, module, file }) => [
    name,
    name,
    description,
    module,
    file,
  ]);
  return formatCsv([['canonicalId', 'name', 'description', 'module', 'path'], ...rows]);
}

export function agentManifest(modules: readonly Module[], folder: string | undefined): string {
  const rows = listedSkills(modules, folder)
    .filter(({ skill }) => skill.agent)
    .map(({ skill, module, file }) => [
      skill.name,
      ...Object.values(AGENT_FIELDS).map((field) => agentField(skill, field)),
      module,
      file,
      skill.name,
    ]);
  return formatCsv([['name', ...Object.keys(AGENT_FIELDS), 'module', 'path', 'canonicalId'], ...rows]);
}

export function filesManifest(files: readonly ListedFile[]): string {
  const rows = files.map(({ name, module, hash }) => {
    const parts = path.posix.parse(name);
    return [parts.ext.slice(1), parts.name, module, name, hash];
  });
  return formatCsv([['type', 'name', 'module', 'path', 'hash'], ...rows]);
}

export function manifestFiles(
  modules: readonly (Module & { origin: Origin })[],
  { tools, skillFolders: [folder] }: Intent,
  files: readonly SourceFile[],
  catalog: string,
): Wanted {
  const listed = files.map(({ name, module, content }) => ({
    name,
    module,
    hash: content.listedHash ?? content.rawHash,
  }));
  const texts = {
    'manifest.yaml': installManifest(
      modules,
      tools.map(({ id }) => id),
    ),
    'skill-manifest.csv': skillManifest(modules, folder),
    'agent-manifest.csv': agentManifest(modules, folder),
    'files-manifest.csv': filesManifest(listed.sort((a, b) => compareText(a.name, b.name))),
    'bmad-help.csv': catalog,
  };
  return new Map(
    Object.entries(texts).map(([name, text]) => [
      `${MANIFESTS}/${name}`,
      { kind: 'derived', content: textContent(text) },
    ]),
  );
}
