// Turns what people paste into a repository, a ref and a folder. It asks nobody.
import { badSource, readingUrl, WEB_URL, withoutCredentials } from '../address.js';

export interface GitAddress {
  /** Holds any credentials, so it goes only to git. */
  url: string;
  /** A branch, a tag, a commit or a range of tags. */
  ref?: string;
  /** A folder, or a file that stands for the skill or the folder that holds it. */
  folder?: string;
  /** `ref/folder` from a browser URL. Only the remote knows where a ref with slashes ends. */
  treePath?: string;
}

export interface Reading extends GitAddress {
  /** What is meant if the remote has no such ref: `owner/repo@name` may name a skill, and `#readme` a heading. */
  unlessRef?: { ref?: string; skill?: string };
  /** What is meant if there is no such repository: `/a/b/src/main` may be a group's path, or a page of `/a/b`. */
  unlessRepository?: GitAddress;
  /** The page says that its ref is a branch, so a tag of that name does not win. */
  isBranch?: boolean;
  /** With its `?`. It means nothing to git, and may to a URL that turns out to be a download. */
  query?: string;
}

export const SHORT_HOSTS = new Map([
  ['github', 'github.com'],
  ['gitlab', 'gitlab.com'],
  ['bitbucket', 'bitbucket.org'],
]);
/** Hosts on which a repository's path is always `owner/repo`. */
const FLAT_HOSTS = /^(www\.)?(github\.com|bitbucket\.org|codeberg\.org)$/i;
const REPOSITORY_URL =
  /^((?:https?|ssh|git|file):\/\/(?!-)[^/]*(?=\/)|(?:\w[\w.-]*@\w[\w.-]*|\w[\w.-]+):(?![:-]|\/\/))(.+)$/i;
/** What follows the repository on a page of GitHub, GitLab, Gitea or Bitbucket, before `ref/path`. */
const PAGE =
  /^(\/[^/]+\/.+?|\/[^/]+\.git)(?:\/-)?\/(?:tree|blob|(?<=\/-\/)(?:raw|commits?|tags)|(?:src|raw)\/(?:branch|tag|commit))\/(.+)$/;
const FLAT_PAGE = /^(\/[^/]+\/[^/]+)\/(?:src|raw|blame|commits?|releases\/tag)\/(.+)$/;
const BITBUCKET_SERVER_PAGE = /^(.*)\/(projects|users)\/([^/]+)\/repos\/([^/]+)(?:\/(?:browse|raw)(?:\/(.*))?)?$/;

/** Whether a ref is a range of versions by its looks. `v1.2` is a name. */
export const isRange = (ref: string): boolean =>
  /^[\^~<>=*]|^v?\d+(\.\d+)?\.[x*](\.[x*])?$|^v?\d[\w.]* (-|\|\|) /.test(ref);

const shortRef = (ref: string): string => ref.replace(/^refs\/(heads|tags)\//, '');

/** Without a trailing SKILL.md, so that the URL of the file and that of its folder are one source. */
function tidyPath(file: string | null | undefined): string | undefined {
  const parts = (file ?? '').split('/').filter((part) => part && part !== '.');
  return (parts.at(-1) === 'SKILL.md' ? parts.slice(0, -1) : parts).join('/') || undefined;
}

/** Gives the short forms a scheme and a host. */
function expand(address: string): string {
  const [, host = '', rest] = /^(github|gitlab|bitbucket):(?!\/)(.*)/.exec(address) ?? [];
  if (rest) return `https://${SHORT_HOSTS.get(host)}/${rest}`;
  if (/^[\w-]+(\.[\w-]+)+\/[^/]+\/./.test(address)) return `https://${address}`;
  return /^\w[\w.-]*\/./.test(address) ? `https://github.com/${address}` : address;
}

/** Reads the URL of a page that shows a part of a repository. `decode` undoes percent signs. */
function readPage(
  origin: string,
  file: string,
  query: URLSearchParams,
  decode: (text: string) => string,
): GitAddress | undefined {
  const host = origin.replace(/^.*[/@]/, '');
  const at = ([, repository, treePath = '']: RegExpExecArray, from = origin) => ({
    url: from + repository,
    treePath: tidyPath(shortRef(decode(treePath))),
  });
  const raw = host === 'raw.githubusercontent.com' && /^(\/[^/]+\/[^/]+)\/(.+)$/.exec(file);
  if (raw) return at(raw, origin.replace(/[^/@]+$/, 'github.com'));
  const flatPage = (FLAT_HOSTS.test(host) || /^\/[^/]+\/[^/]+\.git\//.test(file)) && FLAT_PAGE.exec(file);
  const page = PAGE.exec(file);
  // A folder in the repository may itself be called `tree`, so the mark that comes first counts.
  const first = page && flatPage && flatPage[1] !== page[1] ? flatPage : page || flatPage;
  if (first) return at(first);
  if (file.includes('/_git/') && (query.has('path') || query.has('version'))) {
    const [, kind, name] = /^G([BTC])(.+)$/.exec(query.get('version') ?? '') ?? [];
    return { url: origin + file, ref: kind === 'T' ? `refs/tags/${name}` : name, folder: tidyPath(query.get('path')) };
  }
  const [, base, area, owner, name, folder = ''] =
    (WEB_URL.test(origin) && !FLAT_HOSTS.test(host) && BITBUCKET_SERVER_PAGE.exec(file)) || [];
  if (!owner || name?.endsWith('.git')) return undefined;
  const url = `${origin}${base}/scm/${area === 'users' ? '~' : ''}${owner.toLowerCase()}/${name}.git`;
  return { url, ref: query.get('at') ?? undefined, folder: tidyPath(decode(folder)) };
}

function namesBranch(file: string, query: URLSearchParams, { url }: GitAddress): boolean {
  if (query.get('ref_type') === 'heads' || query.get('version')?.startsWith('GB')) return true;
  const afterRepository = file.slice(url.replace(/^\w+:\/\/[^/]*/, '').length);
  return /^((\/-)?(\/\w+)?\/refs\/heads|\/(src|raw)\/branch)\//.test(afterRepository);
}

/** Reads `REF`, `REF:FOLDER` or `:FOLDER`. `mark` is the `#` or `@` that came before it. */
function readSuffix(suffix: string, mark: string, decode: (text: string) => string): Omit<Reading, 'url'> {
  // npm writes a range as `#semver:^1.2`.
  const [given = '', ...folder] = suffix.replace(/^semver:(?=[\^~<>=*\d])/, '').split(':');
  const ref = (/%[0-9a-f]{2}/i.test(given) ? decode(given) : given) || undefined;
  const [, before, skill] = /^(?:(.+)@|@)([^\d@/][^@/]*)$/.exec((mark === '@' ? mark : '') + given) ?? [];
  const maySkill = skill && !isRange(skill) && !/^v\d/.test(skill);
  const unlessRef = maySkill
    ? { ref: before?.replace(/^@/, ''), skill }
    : mark === '#' && ref === 'readme'
      ? {}
      : undefined;
  return { ref, folder: tidyPath(folder.join(':')), unlessRef };
}

export function readGitAddress(text: string): Reading {
  const decode = (part: string) => readingUrl(text, () => decodeURIComponent(part));
  const [address = '', fragment] = text.replace(/^git\+/, '').split(/#(.*)/);
  const [, origin, rest = ''] = REPOSITORY_URL.exec(expand(address)) ?? [];
  const [typedPath = '', search = ''] = rest.split(/\?(.*)/);
  const file = typedPath.replace(/\/+$/, '');
  if (!origin || !file) throw badSource(text, 'is not a source');
  const query = new URLSearchParams(search);
  const page = readPage(origin, file, query, decode);
  if (page) return { ...page, isBranch: namesBranch(file, query, page) };

  // An `@` at the start of a folder's name is npm's scope.
  const [location = '', pinned] = file.split(/(?<=[^/])@(.+)/);
  // After a query, as in `?tab=readme-ov-file#usage`, a fragment is a place on the page.
  const suffix =
    fragment === undefined || query.has('tab')
      ? readSuffix(pinned ?? '', '@', decode)
      : readSuffix(fragment, '#', decode);
  const [, repository, below] =
    (FLAT_HOSTS.test(origin.replace(/^.*[/@]/, '')) && /^(\/[^/]+\/[^/]+)\/(.+)$/.exec(location)) || [];
  if (below) return { ...suffix, url: origin + repository, folder: suffix.folder ?? tidyPath(decode(below)) };
  const [, inner, treePath] = (WEB_URL.test(origin) && FLAT_PAGE.exec(file)) || [];
  const unlessRepository = treePath
    ? { url: origin + inner, treePath: tidyPath(shortRef(decode(treePath))) }
    : undefined;
  return { ...suffix, url: origin + location, unlessRepository, query: search && `?${search}` };
}

/** The form that `readGitAddress` reads back as the same address. */
export function formatGitAddress({ url, ref, folder, treePath }: GitAddress): string {
  const repository = withoutCredentials(url);
  if (treePath) return `${repository}/tree/${encodeURI(treePath).replace(/[#?]/g, encodeURIComponent)}`;
  const fragment = `${ref?.replace(/%(?=[0-9a-f]{2})/gi, '%25') ?? ''}${folder ? `:${folder}` : ''}`;
  return repository + (fragment && `#${fragment}`);
}

/** Refuses a ref that git does not allow, or could take for an option. */
export function checkRef(address: GitAddress): void {
  const ref = address.ref ?? address.treePath?.split('/')[0] ?? '';
  if (address.ref && isRange(ref) ? /^[\w\s.^~<>=*|+-]+$/.test(ref) : !/^-|\.\.|[\s~^?*[\\:\p{Cc}]/u.test(ref)) return;
  throw badSource(formatGitAddress(address), 'does not name a valid branch, tag or commit');
}
