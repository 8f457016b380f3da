import { mkdtempSync } from 'node:fs';
import path from 'node:path';
import { listFolder } from '../../files/probe.js';
import { type FetchOptions, stalled, stallSeconds, UnreachableError } from '../fetching.js';
import { PassingFault, withRetries } from '../retry.js';
import { runClient } from '../run-client.js';
import { npmFolder } from './npm-folder.js';

const STALLED = /^(E\w*TIMEOUT|ETIMEDOUT|ERR_SOCKET_TIMEOUT|FETCH_ERROR)$/;
/** A second try may well succeed. */
const PASSING = /^(E5\d\d|E429|E408|ECONNRESET|EPIPE)$/;
/** npm says nothing while it downloads, so its own time-out finds a stall, and ours only a hang of npm itself. */
const HANG_FACTOR = 20;

const FAULTS: [codes: RegExp, cause: string | undefined, hint: string][] = [
  [
    /^E404$/,
    'there is no such package, or you have no access to it',
    'Check the name, and `npm login` if it is private.',
  ],
  [/^ETARGET$/, 'there is no such version', '`npm view <name> versions` lists them.'],
  [/^(E401|E403|ENEEDAUTH|EOTP)$/, 'access was refused', 'Log in with `npm login`, or check the token in your .npmrc.'],
  [/^EINTEGRITY$/, "the download does not match the registry's own checksum", 'Run `npm cache verify`, and try again.'],
  [
    /CERT|UNABLE_TO_VERIFY/,
    undefined,
    "If your organization has its own certificates, name their file in npm's `cafile`.",
  ],
  [
    /^(ENOTFOUND|EAI_\w+|ECONN\w+|E(HOST|NET)UNREACH|EPROTO|E407|E429|E5\d\d)$/,
    undefined,
    'Check your network, and the registry and proxy in your npm settings.',
  ],
];

/** Each version that fits is younger than `min-release-age` or `before` allows. */
export class TooNewError extends UnreachableError {}

const codeIn = (stderr: string): string => /^npm (?:error|ERR!) code (\w+)/m.exec(stderr)?.[1] ?? '';

export function npmFailure(label: string, stderr: string): UnreachableError {
  const code = codeIn(stderr);
  if (/invalid json response/.test(stderr)) {
    return new UnreachableError({
      code: 'source-unreachable',
      message: `npm could not fetch ${label}: the registry sent no JSON, but perhaps a web page that asks to sign in`,
      hint: 'Check the registry and proxy in your npm settings, and whether your network wants you to sign in.',
    });
  }
  if (STALLED.test(code)) return stalled(`the registry of ${label}`);
  const lines = stderr.split('\n').filter((line) => !/^npm (warn|notice|\S+ (code|errno|syscall) )/i.test(line));
  const said =
    lines
      .map((line) =>
        line
          .replace(/^npm (error|ERR!) ?/, '')
          .replace(`${code} `, '')
          .trim(),
      )
      .find(Boolean) ?? 'npm failed';
  const isTooNew = /with a date before/.test(stderr);
  const [, cause, hint] = (!isTooNew && FAULTS.find(([codes]) => codes.test(code))) || [];
  const own = `${said}${code && ` (${code})`}`;
  return new (isTooNew ? TooNewError : UnreachableError)({
    code: 'source-unreachable',
    message: hint ? `npm could not fetch ${label}: ${cause ?? own}` : `npm itself refused to fetch ${label}: ${own}`,
    hint: hint ?? 'Mend what npm says. `npm config list` shows its settings and their files.',
  });
}

/** Runs an npm command about one package with the user's settings, and returns what it prints. */
async function runNpm(command: string[], subject: string[], label: string, options: FetchOptions): Promise<string> {
  const seconds = stallSeconds();
  const flags = [
    '--json',
    '--no-workspaces',
    '--no-update-notifier',
    '--loglevel=warn',
    '--no-color',
    `--fetch-timeout=${Math.ceil(seconds * 1000)}`,
    '--fetch-retries=0',
  ];
  const cwd = npmFolder(options.projectRoot, subject[0] ?? '');
  const silence = { seconds: seconds * HANG_FACTOR, error: () => stalled(`npm, asked for ${label},`) };
  const attempt = (...more: string[]) =>
    runClient('npm', [...command, ...flags, ...more, '--', ...subject], { cwd, signal: options.signal, silence });
  return withRetries(label, options, async () => {
    let result = await attempt();
    // `devEngines` says what builds the project. A download builds nothing, and only --force makes npm see that.
    if (codeIn(result.stderr) === 'EBADDEVENGINES') result = await attempt('--force');
    if (result.ok) return result.stdout;
    const failure = npmFailure(label, result.stderr);
    throw PASSING.test(codeIn(result.stderr)) ? new PassingFault(failure) : failure;
  });
}

/** Has npm save a package's tarball below `scratch`. None of the package's scripts run. */
export async function pack(
  spec: string,
  label: string,
  scratch: string,
  options: FetchOptions,
  flags: string[] = [],
): Promise<{ file: string; version?: string }> {
  const folder = mkdtempSync(path.join(scratch, 'npm-'));
  const command = ['pack', '--ignore-scripts', '--dry-run=false', `--pack-destination=${folder}`, ...flags];
  const report = await runNpm(command, [spec], label, options);
  const tarball = listFolder(folder)[0]?.name;
  if (!tarball) throw npmFailure(label, 'it saved no tarball');
  return { file: path.join(folder, tarball), version: /"version": *"([^"]+)"/.exec(report)?.[1] };
}
