import { createHash } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { createWriteStream } from 'node:fs';
import http, { type Agent, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { pipeline } from 'node:stream/promises';
import tls from 'node:tls';
import { constants, createGunzip, gunzipSync } from 'node:zlib';
import { BmadError } from '../../files/errors.js';
import { VERSION } from '../../files/package-info.js';
import { hostAndPath, withoutCredentials } from '../address.js';
import { archiveFormat } from '../archives/signature.js';
import {
  type FetchOptions,
  NoAnswerError,
  NotThereError,
  PROXY_REFUSAL,
  stalled,
  stallSeconds,
  UnreachableError,
} from '../fetching.js';
import { PassingFault, withRetries } from '../retry.js';
import { proxyAgent } from './proxy.js';

const MAX_REDIRECTS = 10;
const PEEK_BYTES = 1024;
const PASSING_STATUSES = /^(408|429|5(?!01|05)\d\d)$/;
const PASSING_CODES = ['ECONNRESET', 'EPIPE'];

const PROXY_LOGIN = 'Your proxy wants credentials. Put them in HTTPS_PROXY or HTTP_PROXY.';

export interface Download {
  url: string;
  /** Where to save it. */
  file: string;
  maxBytes: number;
  /** Text is never gzip itself, so a server that says so has compressed it for the journey. */
  isText?: boolean;
}

interface Saved {
  sha256: string;
  /** After redirects. */
  url: string;
}

/** The server answered, with a status that is no success. */
export class StatusError extends UnreachableError {
  constructor(
    url: string,
    readonly status: number,
    /** Over plain HTTP, a proxy's answer looks like the server's. */
    readonly mayBeProxy: boolean,
  ) {
    const hints: Record<number, string> = {
      401: 'Put your credentials in the URL, as https://user:token@host/…. They are not recorded.',
      403: 'Check that you have access, and that the link has not expired.',
      404: 'Check the address.',
      407: PROXY_LOGIN,
    };
    const answerer = mayBeProxy ? 'the server or your proxy' : 'the server';
    super({
      code: 'source-unreachable',
      message:
        `${withoutCredentials(url)} could not be downloaded: ${answerer} answered ${status} ${http.STATUS_CODES[status] ?? ''}`.trim(),
      hint: hints[status] ?? 'Try again later.',
    });
  }
}

function unreachable(
  url: string,
  cause: string,
  hint = 'Check the address, your network and your proxy.',
): UnreachableError {
  const message = withoutCredentials(`${url} could not be downloaded: ${cause}`);
  return new UnreachableError({ code: 'source-unreachable', message, hint });
}

/** For a download that only may be there. A server that stalls has not said that it is not. */
export function asNotThere(error: unknown): unknown {
  if (!(error instanceof UnreachableError) || error.code === 'source-stalled') return error;
  const hasAnswered = error instanceof StatusError && ![401, 407].includes(error.status);
  return new (hasAnswered ? NotThereError : NoAnswerError)({ hint: 'Check the address.', ...error.diagnostic });
}

function refusedByProxy(url: string, status: number): Error {
  const cause = `your proxy answered ${status} ${http.STATUS_CODES[status] ?? ''}`.trim();
  const failure = unreachable(url, cause, status === 407 ? PROXY_LOGIN : PROXY_REFUSAL);
  return PASSING_STATUSES.test(String(status)) ? new PassingFault(failure) : failure;
}

function request(url: URL, agent: Agent | false, signal: AbortSignal): Promise<IncomingMessage> {
  const isSecure = url.protocol === 'https:';
  const headers = { 'user-agent': `bmad/${VERSION}`, accept: '*/*', 'accept-encoding': 'identity' };
  // Through a proxy, Node would hold the certificate of a bare IP address against "localhost".
  const checkServerIdentity = (_: string, certificate: tls.PeerCertificate) =>
    tls.checkServerIdentity(url.hostname.replace(/^\[|\]$/g, ''), certificate);
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    (isSecure ? https : http)
      .get(url, { agent, headers, signal, checkServerIdentity }, resolve)
      .on('proxyConnect', ({ statusCode }) => statusCode === 200 || reject(refusedByProxy(url.href, statusCode)))
      .on('error', reject);
  });
}

/** Where a link or a redirect leads. Credentials go along only to the same origin, and https never gives way to http. */
export function followUrl(from: string, link: string): string {
  const base = new URL(from);
  const next = URL.canParse(link, from) ? new URL(link, from) : undefined;
  if (!next || ![base.protocol, 'https:'].includes(next.protocol))
    throw unreachable(
      from,
      `it leads to "${link}", which is not a safe URL`,
      'Ask whoever runs the site to serve it over https.',
    );
  if (next.origin === base.origin && !next.username)
    Object.assign(next, { username: base.username, password: base.password });
  return next.href;
}

async function respond(start: string, signal: AbortSignal, onAnswer: () => void): Promise<[IncomingMessage, string]> {
  for (let hops = 0, url = start; hops <= MAX_REDIRECTS; hops++) {
    const agent = proxyAgent(new URL(url), signal);
    const response = await request(new URL(url), agent, signal);
    const { statusCode = 0, headers } = response;
    onAnswer();
    if (statusCode === 200) return [response, url];
    response.destroy();
    if (statusCode < 300 || statusCode > 399 || !headers.location) {
      const failure = new StatusError(start, statusCode, Boolean(agent) && url.startsWith('http:'));
      throw PASSING_STATUSES.test(String(statusCode)) ? new PassingFault(failure, headers['retry-after']) : failure;
    }
    url = followUrl(url, headers.location);
  }
  throw unreachable(start, 'its redirects never end', 'Check the address.');
}

function tooLarge({ url, maxBytes }: Download): BmadError {
  const limit = maxBytes >= 1024 ** 3 ? `${maxBytes / 1024 ** 3} GB` : `${maxBytes / 1024 ** 2} MB`;
  const message = `${withoutCredentials(url)} is over the limit of ${limit} for such a download`;
  return new BmadError({ code: 'source-too-large', message, hint: 'Check the address, or ask for a smaller archive.' });
}

/** The first bytes of a body, and the whole body once more. */
async function peek(response: IncomingMessage): Promise<[Buffer, AsyncIterable<Buffer>]> {
  const chunks = response.iterator({ destroyOnReturn: false });
  let start = Buffer.alloc(0);
  for await (const chunk of chunks) {
    start = Buffer.concat([start, chunk]);
    if (start.length >= PEEK_BYTES) break;
  }
  async function* whole() {
    yield start;
    yield* response;
  }
  return [start.subarray(0, PEEK_BYTES), whole()];
}

/** Many servers call a .tgz "compressed" that they send as it is. Only a zip or a gzip inside shows a second layer. */
function holdsArchive(start: Buffer): boolean {
  if (archiveFormat(start) !== 'gzip') return false;
  const inner = archiveFormat(gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }));
  return inner === 'zip' || inner === 'gzip';
}

async function attempt(wanted: Download, options: FetchOptions): Promise<Saved> {
  const { url, file, maxBytes } = wanted;
  options.signal?.throwIfAborted();
  const controller = new AbortController();
  // Each redirect adds a listener.
  setMaxListeners(0, controller.signal);
  const onAbort = () => controller.abort(options.signal?.reason);
  options.signal?.addEventListener('abort', onAbort);
  const watchdog = setTimeout(() => controller.abort(stalled(withoutCredentials(url))), stallSeconds() * 1000);
  const doing = `Fetching ${hostAndPath(url)}`;
  const hash = createHash('sha256');
  async function* measure(chunks: AsyncIterable<Buffer>) {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge(wanted);
      watchdog.refresh();
      hash.update(chunk);
      options.onProgress?.(`${doing}: ${(size / 1024 ** 2).toFixed(1)} MiB`);
      yield chunk;
    }
  }
  try {
    options.onProgress?.(doing);
    const [response, finalUrl] = await respond(url, controller.signal, () => watchdog.refresh());
    if (Number(response.headers['content-length']) > maxBytes) throw tooLarge(wanted);
    const { signal } = controller;
    const isGzip = response.headers['content-encoding'] === 'gzip';
    const [start, body] = isGzip && !wanted.isText ? await peek(response) : [undefined, response];
    if (start ? holdsArchive(start) : isGzip)
      await pipeline(body, createGunzip(), measure, createWriteStream(file), { signal });
    else await pipeline(body, measure, createWriteStream(file), { signal });
    return { sha256: hash.digest('hex'), url: finalUrl };
  } catch (error) {
    if (controller.signal.aborted) throw controller.signal.reason;
    const { code = '', message, syscall } = error as NodeJS.ErrnoException;
    if (error instanceof BmadError || error instanceof PassingFault) throw error;
    if (syscall === 'open' || ['ENOSPC', 'EDQUOT'].includes(code)) throw error;
    const ownCertificates = 'If your organization has its own certificates, name their file in NODE_EXTRA_CA_CERTS.';
    const cause = message === 'aborted' ? 'the connection broke off' : message || code;
    const failure = unreachable(url, cause, /CERT|UNABLE_TO_VERIFY/.test(code) ? ownCertificates : undefined);
    throw PASSING_CODES.includes(code) ? new PassingFault(failure) : failure;
  } finally {
    clearTimeout(watchdog);
    options.signal?.removeEventListener('abort', onAbort);
    controller.abort();
  }
}

/** Saves a URL, through the proxy that the usual variables name. */
export const download = (wanted: Download, options: FetchOptions): Promise<Saved> =>
  withRetries(hostAndPath(wanted.url), options, () => attempt(wanted, options));
