import path from 'node:path';
import { methodFiles } from '../../catalog/method-names.js';
import { BmadError, type Warn } from '../../files/errors.js';
import { relativePath } from '../../files/paths.js';
import { isFolder } from '../../files/probe.js';
import type { Table } from '../../files/values.js';
import { allConfig, configuredPath } from '../../overrides/config/config-tokens.js';
import { readConfig } from '../../overrides/config/read-config.js';
import { requireProject } from '../../project/find-project.js';
import { DEFAULT_OUTPUT } from '../../project/layout.js';
import { matchFiles } from '../documents/match-files.js';

/** Where a project keeps the documents that are tracked. All paths are absolute. */
export interface TrackedProject {
  root: string;
  planning: string;
  implementation: string;
  warn: Warn;
}

export function trackedProject(root: string, configValues: Table, warn: Warn): TrackedProject {
  const config = allConfig(configValues, 'bmm');
  const output = configuredPath(root, config, 'output_folder') ?? path.join(root, DEFAULT_OUTPUT);
  const folder = (key: string) => configuredPath(root, config, key) ?? path.join(output, key.replace('_', '-'));
  return { root, planning: folder('planning_artifacts'), implementation: folder('implementation_artifacts'), warn };
}

export function openTrackedProject(given: string | undefined, warn: Warn): TrackedProject {
  const root = requireProject(given);
  return trackedProject(root, readConfig(root, warn).values, warn);
}

export const sprintFile = (project: TrackedProject): string => path.join(project.implementation, 'sprint-status.yaml');

function filesIn(folder: string, pattern: string, warn: Warn): string[] {
  return matchFiles(pattern, { root: folder, lookup: () => undefined, warn });
}

/** bmad-method starts a dated folder for each PRD, so a project may have several. */
function newestPrd({ root, warn }: TrackedProject, files: string[]): string[] {
  if (files.length > 1) {
    const others = files.slice(0, -1).map((file) => relativePath(root, file));
    const message = `this PRD is read, and not ${others.join(', ')}`;
    warn({ code: 'several-prds', file: files.at(-1), message, hint: '--prd names another.' });
  }
  return files.slice(-1);
}

/**
 * The files of a planning document: its shards, else the whole one, else what bmad-method calls it. `given` is a file
 * or a folder of shards.
 */
export function documentFiles(project: TrackedProject, name: 'prd' | 'epics', given?: string): string[] {
  const { planning, warn } = project;
  if (given) return isFolder(given) ? filesIn(path.resolve(given), '*.md', warn) : [path.resolve(given)];
  const shards = filesIn(planning, `${name}/*.md`, warn);
  const ours = shards.length ? shards : filesIn(planning, `${name}.md`, warn);
  if (ours.length) return ours;
  const theirs = methodFiles(planning, `${name}.md`);
  return name === 'prd' ? newestPrd(project, theirs) : theirs;
}

export function requireDocument(project: TrackedProject, name: 'prd' | 'epics', given?: string): string[] {
  const files = documentFiles(project, name, given);
  if (files.length) return files;
  const skill = name === 'prd' ? 'bmad-create-prd' : 'bmad-create-epics-and-stories';
  throw new BmadError({
    code: `no-${name}`,
    file: given ?? project.planning,
    message: given ? 'this folder holds no Markdown file' : `there is neither ${name}.md nor a folder ${name}/ here`,
    hint: `Write it with the ${skill} skill, or name the document that holds the ${name === 'prd' ? 'requirements' : 'stories'} with --${name}.`,
  });
}
