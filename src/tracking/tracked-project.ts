import path from 'node:path';
import { allConfig, configuredPath } from '../config/config-tokens.js';
import { readConfig } from '../config/read-config.js';
import { matchFiles } from '../documents/match-files.js';
import { BmadError, type Warn } from '../files/errors.js';
import { isFolder } from '../files/probe.js';
import type { Table } from '../files/values.js';
import { requireProject } from '../project/find-project.js';
import { DEFAULT_OUTPUT } from '../project/layout.js';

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

export const storyFile = (project: TrackedProject, story: string): string =>
  path.join(project.implementation, 'stories', `story-${story}.md`);

export const retrospectiveFile = (project: TrackedProject, epic: string): string =>
  path.join(project.implementation, 'retrospectives', `epic-${epic}.md`);

function filesIn(folder: string, pattern: string, warn: Warn): string[] {
  return matchFiles(pattern, { root: folder, lookup: () => undefined, warn });
}

/** The files of a planning document: its shards, else the whole one. `given` is a file or a folder of shards. */
export function documentFiles({ planning, warn }: TrackedProject, name: 'prd' | 'epics', given?: string): string[] {
  if (given) return isFolder(given) ? filesIn(path.resolve(given), '*.md', warn) : [path.resolve(given)];
  const shards = filesIn(planning, `${name}/*.md`, warn);
  return shards.length ? shards : filesIn(planning, `${name}.md`, warn);
}

export function requireDocument(project: TrackedProject, name: 'prd' | 'epics', given?: string): string[] {
  const files = documentFiles(project, name, given);
  if (files.length) return files;
  const skill = name === 'prd' ? 'bmad-create-prd' : 'bmad-create-epics-and-stories';
  throw new BmadError({
    code: `no-${name}`,
    file: given ?? project.planning,
    message: given ? 'this folder holds no Markdown file' : `there is neither ${name}.md nor a folder ${name}/ here`,
    hint: `Write it with the ${skill} skill, or name it with --${name}.`,
  });
}
