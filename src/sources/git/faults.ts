// Says what went wrong between git and a remote, in words that lead to the cure.
import { withoutCredentials } from '../address.js';
import { UnreachableError } from '../fetching.js';

/** The server answered, and has no repository for us at this address. The address may mean something else. */
export class NoRepositoryError extends UnreachableError {}

interface Fault {
  sign: RegExp;
  cause?: string;
  hint(url: string): string;
  mayBeNoRepository?: true;
  /** A second try may well succeed. */
  mayPass?: true;
}

const sshAddress = (url: string): string =>
  url.includes('://') ? url.replace(/^(\w+:\/\/[^/]*).*/, '$1') : url.replace(/:.*/, '');
const sshCommand = (url: string): string => (/^https?:/.test(url) ? 'ssh' : `\`ssh -T ${sshAddress(url)}\``);

const FAULTS: Fault[] = [
  {
    sign: /REMOTE HOST IDENTIFICATION HAS CHANGED|Host key for .* has changed/,
    cause: 'its ssh host key is not the one that your known_hosts file records',
    hint: (url) =>
      `Find out why the key changed before you trust it. Connecting with ${sshCommand(url)} shows both keys.`,
  },
  {
    sign: /Host key verification failed/,
    cause: 'its ssh host key is not known on this machine',
    hint: (url) =>
      `Connect once with ${sshCommand(url)}, check the fingerprint, and accept it. In CI, add the key to known_hosts.`,
  },
  {
    sign: /Permission denied \(/,
    cause: 'it accepted none of your ssh keys',
    hint: (url) => `Load your key with \`ssh-add\`, as bmad asks for no passphrase, and try ${sshCommand(url)}.`,
  },
  {
    sign: /could not read (Username|Password)|Authentication failed|returned error: 40[13]/,
    cause: 'there is no such repository, or it needs credentials that git does not have',
    hint: (url) =>
      `Check the address. For a private repository, \`git ls-remote ${url}\` must work without a prompt: set up a credential helper, or give the ssh address.`,
    mayBeNoRepository: true,
  },
  {
    sign: /dubious ownership/,
    hint: () => 'If you trust the folder, add it to `safe.directory` in your git settings.',
  },
  {
    sign: /protocol error: unexpected '[0-9a-f]{64} |unknown repository extensions? found:\s+objectformat/,
    cause: 'it uses SHA-256, which your git is too old for',
    hint: () => 'Install git 2.29 or later.',
  },
  {
    sign: /certificate/,
    hint: () => "If your organization has its own certificates, name them in git's `http.sslCAInfo`.",
  },
  {
    sign: /Could not resolve|Failed to connect|Couldn't connect|unable to connect|Connection (refused|timed out)|Network is unreachable|No route to host/i,
    hint: () => 'Check the address, your network and your proxy.',
  },
  {
    sign: /(returned error:|HTTP code|response) 407/,
    cause: 'your proxy wants credentials',
    hint: () => "Put them in git's `http.proxy`, or in HTTPS_PROXY.",
  },
  {
    sign: /returned error: 429/,
    cause: 'the server has had too many requests',
    hint: () => 'Try again later. Many servers allow more to someone who is logged in.',
  },
  {
    sign: /returned error: 5\d\d/,
    hint: () => 'The fault is on the server. Try again later.',
    mayBeNoRepository: true,
    mayPass: true,
  },
  {
    sign: /RPC failed; curl (18|52|55|56|92)|Empty reply from server|Connection reset|TLS connection was non-properly/,
    cause: 'the connection broke off',
    hint: () => 'Check your network, VPN and proxy, and run again.',
    mayPass: true,
  },
];

/** With GIT_TRACE or GIT_CURL_VERBOSE, git also prints what went well. */
const TRACE = /^(\d\d:\d\d:\d\d\.\d+|[*<>]) /;
const PROGRESS =
  /^((Enumerating|Counting|Compressing|Finding|Getting) (objects|sources|sizes)|Total \d|Found \d+ objects)/;
const LONGEST_QUOTE = 500;

const linesOf = (stderr: string): string[] =>
  stderr
    .trim()
    .split(/[\r\n]+/)
    .filter((line) => !TRACE.test(line));

/** A repository may be called `certificate-skills`, and a server may say anything. */
function faultIn(stderr: string): Fault | undefined {
  const unquoted = linesOf(stderr)
    .filter((line) => !line.startsWith('remote:'))
    .join('\n')
    .replace(/'[^'\s]*'/g, "''");
  return FAULTS.find(({ sign }) => sign.test(unquoted));
}

/** Whether asking in another way would fail alike. */
export function isHopeless(stderr: string): boolean {
  const fault = faultIn(stderr);
  return fault !== undefined && !fault.mayPass;
}

/** The server's own words often hold the cure, such as the page on which to authorize a token. */
function serverWords(lines: string[]): string {
  const said = lines.flatMap((line) => /^remote: +(.*\S)/.exec(line)?.[1] ?? []).filter((line) => !PROGRESS.test(line));
  return said.length ? `. It says: ${said.join(' ').slice(0, LONGEST_QUOTE)}` : '';
}

function gitsWords(lines: string[]): string {
  const redirect = lines.map((line) => /^ +redirect: (\S+)/.exec(line)?.[1]).find(Boolean);
  if (redirect) return `it leads to ${redirect}, which is no repository, and may be a page that asks to sign in`;
  const said = lines.find((line) => /^(fatal|error|ssh):|^(?!remote:).*denied/i.test(line)) ?? lines.at(-1) ?? '';
  return said.replace(/^fatal: (unable to access '.*?': )?/, '').trim();
}

export function gitFailure(secretUrl: string, stderr: string): UnreachableError {
  const url = withoutCredentials(secretUrl);
  const [fault, lines] = [faultIn(stderr), linesOf(stderr)];
  const Failure = !fault || fault.mayBeNoRepository ? NoRepositoryError : UnreachableError;
  return new Failure({
    code: 'source-unreachable',
    message: `git could not read ${url}: ${fault?.cause ?? gitsWords(lines)}${serverWords(lines)}`,
    hint: fault?.hint(url) ?? `Check the address. \`git ls-remote ${url}\` must work without a prompt.`,
  });
}
