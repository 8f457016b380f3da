// A download goes into a scratch repository, where git reads neither the project's own settings nor those that an
// `includeIf "gitdir:…"` gives the project. The ones that decide how a remote is reached are carried over.
import type { FetchOptions } from '../fetching.js';
import { runClient } from '../run-client.js';
import { gitFolder } from './remote.js';

type Setting = [key: string, value: string];

const TRANSPORT = /^((credential|http|url|ssh|protocol)\.|core\.(sshcommand|askpass|gitproxy)$)/;

async function listSettings(flags: string[], { projectRoot, signal }: FetchOptions): Promise<Setting[]> {
  const { stdout } = await runClient('git', [...flags, 'config', '--list', '-z'], {
    cwd: gitFolder(projectRoot),
    signal,
  });
  const settings = stdout.split('\0').map((entry): Setting => {
    const [key = '', value = 'true'] = entry.split(/\n(.*)/s);
    return [key, value];
  });
  return settings.filter(([key]) => TRANSPORT.test(key));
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

/** Variables that give the scratch repository the project's settings. They hold secrets, which arguments would show. */
export function projectSettings(repository: string, options: FetchOptions): Promise<Record<string, string>> {
  return options.once('git settings', async () => {
    const [inProject, everywhere] = await Promise.all([
      listSettings([], options),
      listSettings([`--git-dir=${repository}`], options),
    ]);
    const env: Record<string, string> = {};
    let count = Number(process.env.GIT_CONFIG_COUNT) || 0;
    for (const [key, value] of settingsToAdd(inProject, everywhere)) {
      env[`GIT_CONFIG_KEY_${count}`] = key;
      env[`GIT_CONFIG_VALUE_${count}`] = value;
      count += 1;
    }
    return { ...env, GIT_CONFIG_COUNT: String(count) };
  });
}
