// The user's git settings, as they are in the project, decide how a remote is reached.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { ancestors } from '../../files/paths.js';
import { isFile, isFolder, statIfPresent } from '../../files/probe.js';
import { withoutCredentials } from '../address.js';
import type { FetchOptions } from '../fetching.js';
import { runClient } from '../run-client.js';

type Setting = [key: string, value: string];

const TRANSPORT = /^((credential|http|url|ssh|protocol)\.|core\.(sshcommand|askpass|gitproxy)$)/;

/** Git refuses to run below a `.git` file whose repository is gone, as for a work tree that is mounted in a container. */
function hasLostRepository(folder: string): boolean {
  const file = path.join(folder, '.git');
  const target = isFile(file) ? /^gitdir: (.*\S)/.exec(readFileSync(file, 'utf8'))?.[1] : undefined;
  return target !== undefined && !isFolder(path.resolve(folder, target));
}

/** The top of the project's work tree, from which git reads a relative path in a setting. */
export function gitFolder(projectRoot: string): string | undefined {
  const folders = ancestors(projectRoot);
  const top = folders.find((folder) => statIfPresent(path.join(folder, '.git')));
  if (!top) return folders.find(isFolder);
  return hasLostRepository(top) && path.dirname(top) !== top ? gitFolder(path.dirname(top)) : top;
}

/** Git's flags for a remote called `bmad`. As in a clone, `includeIf "hasconfig:remote.*.url:…"` then sees its address. */
export const asRemote = (url: string): string[] => ['-c', `remote.bmad.url=${url}`];

async function listSettings(flags: string[], { projectRoot, signal }: FetchOptions): Promise<Setting[]> {
  const { stdout } = await runClient('git', [...flags, 'config', '--list', '-z'], {
    cwd: gitFolder(projectRoot),
    signal,
  });
  return stdout.split('\0').map((entry): Setting => {
    const [key = '', value = 'true'] = entry.split(/\n(.*)/s);
    return [key, value];
  });
}

/** Most users' settings are the same for every address, and are read once. */
async function settingsInProject(url: string, options: FetchOptions): Promise<Setting[]> {
  const usual = await options.once('git settings in the project', () => listSettings([], options));
  if (!usual.some(([key]) => key.startsWith('includeif.hasconfig:'))) return usual;
  return options.once(`git settings in the project for ${url}`, () => listSettings(asRemote(url), options));
}

/** Whether the settings give requests to `url` an `Authorization` header. Git then sends no other credentials. */
export async function hasLoginHeader(url: string, { projectRoot, signal }: FetchOptions): Promise<boolean> {
  const command = [...asRemote(url), 'config', '--get-urlmatch', 'http.extraheader', withoutCredentials(url)];
  return /^authorization:/i.test((await runClient('git', command, { cwd: gitFolder(projectRoot), signal })).stdout);
}

/**
 * What to add to `everywhere` for the effect of `inProject`. From the first difference on, all is said again, because a
 * later value wins. Headers add up instead, and servers refuse a second `Authorization`.
 */
export function settingsToAdd(inProject: Setting[], everywhere: Setting[]): Setting[] {
  const added: Setting[] = [];
  const emptied = new Set<string>();
  let next = 0;
  for (const [key, value] of inProject) {
    const isKnown = everywhere[next]?.[0] === key && everywhere[next]?.[1] === value;
    if (isKnown) next += 1;
    const isHeader = key.endsWith('.extraheader');
    if (!isKnown || (isHeader ? emptied.has(key) : added.length)) added.push([key, value]);
    if (isHeader && !isKnown && !value) emptied.add(key);
  }
  return added;
}

function asNumberedVariables(settings: Setting[]): Record<string, string> {
  const first = Number(process.env.GIT_CONFIG_COUNT) || 0;
  const variables = settings.flatMap(([key, value], index) => [
    [`GIT_CONFIG_KEY_${first + index}`, key],
    [`GIT_CONFIG_VALUE_${first + index}`, value],
  ]);
  return { ...Object.fromEntries(variables), GIT_CONFIG_COUNT: String(first + settings.length) };
}

/** The variable in which `git -c` hands settings on. Its form before git 2.31 has no room for a key with "=". */
function asParameters(settings: Setting[]): Record<string, string> {
  const quoted = settings
    .filter(([key]) => !key.includes('='))
    .map(([key, value]) => `'${`${key}=${value}`.replaceAll("'", "'\\''")}'`);
  return { GIT_CONFIG_PARAMETERS: [...quoted, process.env.GIT_CONFIG_PARAMETERS].filter(Boolean).join(' ') };
}

/** Git 2.31 and later do. */
function readsNumberedVariables(repository: string, { signal }: FetchOptions): Promise<boolean> {
  const run = { cwd: path.dirname(repository), signal, env: asNumberedVariables([['bmad.probe', 'true']]) };
  return runClient('git', [`--git-dir=${repository}`, 'config', 'bmad.probe'], run).then(({ ok }) => ok);
}

/**
 * In a scratch repository git reads neither the project's own settings nor those that an `includeIf "gitdir:…"` gives the
 * project. These variables carry them over. They hold secrets, which arguments would show.
 */
export function projectSettings(
  repository: string,
  url: string,
  options: FetchOptions,
): Promise<Record<string, string>> {
  return options.once(`git settings for ${url}`, async () => {
    const [inProject, everywhere] = await Promise.all([
      settingsInProject(url, options),
      listSettings([`--git-dir=${repository}`, ...asRemote(url)], options),
    ]);
    const ofTransport = (settings: Setting[]) => settings.filter(([key]) => TRANSPORT.test(key));
    const missing = settingsToAdd(ofTransport(inProject), ofTransport(everywhere));
    if (!missing.length) return {};
    return (await readsNumberedVariables(repository, options)) ? asNumberedVariables(missing) : asParameters(missing);
  });
}
