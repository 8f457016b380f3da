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
    sign: /SSL|TLS|certificate/,
    hint: () => "If your organization has its own certificates, name them in git's `http.sslCAInfo`.",
  },
  {
    sign: /Could not resolve|Failed to connect|Couldn't connect|unable to connect|Connection (refused|timed out)|Network is unreachable|No route to host/i,
    hint: () => 'Check the address, your network and your proxy.',
  },
];

/** Whether asking in another way would fail alike. */
export const isHopeless = (stderr: string): boolean => FAULTS.some(({ sign }) => sign.test(withoutQuotes(stderr)));

/** A repository may be called `tls-skills`. */
const withoutQuotes = (stderr: string): string => stderr.replace(/'[^'\s]*'/g, "''");

export function gitFailure(secretUrl: string, stderr: string): UnreachableError {
  const url = withoutCredentials(secretUrl);
  const fault = FAULTS.find(({ sign }) => sign.test(withoutQuotes(stderr)));
  const lines = stderr.trim().split(/[\r\n]+/);
  const said = lines.find((line) => /^(fatal|error|ssh):|denied/i.test(line)) ?? lines.at(-1) ?? '';
  const cause = fault?.cause ?? said.replace(/^fatal: (unable to access '.*?': )?/, '').trim();
  const Failure = !fault || fault.mayBeNoRepository ? NoRepositoryError : UnreachableError;
  return new Failure({
    code: 'source-unreachable',
    message: `git could not read ${url}: ${cause}`,
    hint: fault?.hint(url) ?? `Check the address. \`git ls-remote ${url}\` must work without a prompt.`,
  });
}
