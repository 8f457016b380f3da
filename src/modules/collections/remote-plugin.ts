import { isRecord } from '../../files/values.js';

/** An entry of a marketplace whose files are in another repository or package. */
export interface RemotePlugin {
  name: string;
  description: string;
  /** The paths of its skills, if the entry lists them. */
  skills: string[];
  /** As `bmad add` takes it. Missing if bmad cannot fetch it, and then `problem` says why. */
  address?: string;
  problem?: string;
  /** What an archive must hash to. */
  sha256?: string;
}

const SHORTHAND = /^\w[\w.-]*\/[\w.-]+$/;
const REMOTE_URL = /^((https?|ssh|git|file):\/\/|[\w.-]+@[\w.-]+:)[^\s#]+$/;

/** Turns an entry's `source` into an address. Whatever could be taken for a path on this machine is refused. */
export function readRemotePlugin(source: unknown): Pick<RemotePlugin, 'address' | 'problem' | 'sha256'> {
  const fields = isRecord(source) ? source : { source: 'url', url: source };
  const text = (key: string) => (typeof fields[key] === 'string' ? fields[key] : '');
  const kind = text('source');
  if (kind === 'npm') {
    if (text('registry'))
      return { problem: `comes from the registry ${text('registry')}, and bmad uses only your own` };
    if (!text('package')) return { problem: 'names no package' };
    return { address: `npm:${[text('package'), text('version')].filter(Boolean).join('@')}` };
  }
  if (kind === 'archive') {
    if (!/^https?:\/\/\S+$/.test(text('url'))) return { problem: 'names no archive on the web' };
    return { address: `archive:${text('url')}`, sha256: text('sha256').toLowerCase() || undefined };
  }
  if (!['github', 'url', 'git', 'git-subdir'].includes(kind))
    return { problem: `has a source of the kind "${kind}", which bmad cannot fetch` };
  const repository = text('repo') || text('url');
  if (!SHORTHAND.test(repository) && !REMOTE_URL.test(repository)) return { problem: 'names no git repository' };
  const folder = text('path').replace(/^\.(\/|$)|\/$/g, '');
  const fragment = (text('sha') || text('ref')) + (folder && `:${folder}`);
  return { address: (SHORTHAND.test(repository) ? `github:${repository}` : repository) + (fragment && `#${fragment}`) };
}
