// Says what went wrong between git and a remote, in words that lead to the cure.
import { withoutCredentials } from '../address.js';
import { PROXY_REFUSAL, stallSeconds, UnreachableError } from '../fetching.js';
import { withoutTrace } from './http-trace.js';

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

const checkAccess = (url: string): string =>
  `Check the address. For a private repository, \`git ls-remote ${url}\` must work without a prompt: set up a credential helper, or give the ssh address.`;

const FAULTS: Fault[] = [
  {
    // GitHub says this in git's protocol, with the status 200.
    sign: /remote error: .*(temporarily limiting|rate.limit|too many requests|(retry|try again) later)/i,
    hint: () =>
      'Try again later, or log in. For a public repository git does so only with the ssh address, or, from git 2.46, with a credential helper and the setting `http.proactiveAuth = basic`.',
    mayPass: true,
  },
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
    hint: checkAccess,
    mayBeNoRepository: true,
  },
  {
    sign: /fatal: repository '' not found/,
    cause: 'there is no such repository, or your credentials give no access to it',
    hint: checkAccess,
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
    sign: /HTTP code 4\d\d from proxy|CONNECT tunnel failed, response 4\d\d/,
    cause: 'your proxy refused the connection',
    hint: () => PROXY_REFUSAL,
  },
  {
    sign: /returned error: 429/,
    cause: 'the server has had too many requests',
    hint: () => 'Try again later. Many servers allow more to someone who is logged in.',
    mayPass: true,
  },
  {
    sign: /(returned error:|HTTP code|response) (5\d\d|408)/,
    hint: () => 'The fault is on the server. Try again later.',
    mayBeNoRepository: true,
    mayPass: true,
  },
  {
    sign: /RPC failed; curl (18|52|55|56|92)|Empty reply from server|Connection reset|TLS connection was non-properly|kex_exchange_identification/,
    cause: 'the connection broke off',
    hint: () => 'Check your network, VPN and proxy, and run again.',
    mayPass: true,
  },
];

const PROGRESS =
  /^((Enumerating|Counting|Compressing|Finding|Getting) (objects|sources|sizes)|Total \d|Found \d+ objects)/;
const LONGEST_QUOTE = 500;

const linesOf = (stderr: string): string[] =>
  withoutTrace(stderr)
    .trim()
    .split(/[\r\n]+/);

/** A repository may be called `certificate-skills`, and a server may say anything. */
export function faultIn(stderr: string): Fault | undefined {
  const unquoted = linesOf(stderr)
    .filter((line) => !line.startsWith('remote:'))
    .join('\n')
    .replace(/'[^'\s]*'/g, "''");
  return FAULTS.find(({ sign }) => sign.test(unquoted));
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

/** The server asked for a login, and git then waited for the program that supplies one. */
export function noLoginGiven(secretUrl: string): UnreachableError {
  const url = withoutCredentials(secretUrl);
  const program = process.env.GIT_ASKPASS ? 'the prompt that GIT_ASKPASS opens' : "git's prompt or credential helper";
  return new NoRepositoryError({
    code: 'source-unreachable',
    message: `git could not read ${url}: there is no such repository, or it needs a login, and ${program} gave none within ${stallSeconds()} s`,
    hint: `Check the address. For a private repository, log in once with \`git ls-remote ${url}\`, and run again.`,
  });
}

export function refusedHeader({ diagnostic }: UnreachableError): UnreachableError {
  return new NoRepositoryError({
    ...diagnostic,
    hint: 'Check the address. Git logged in with the header in its setting `http.extraheader`, which beats every other credential. actions/checkout leaves one that opens only its own repository: give that step `persist-credentials: false`.',
  });
}
