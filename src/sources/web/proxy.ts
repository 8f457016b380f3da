import type { Agent } from 'node:http';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { withoutCredentials } from '../address.js';
import { UnreachableError } from '../fetching.js';

/** The way to a URL through the proxy that the usual variables name. `signal` also ends a connection to the proxy. */
export function proxyAgent(url: URL, signal: AbortSignal): Agent | false {
  const named = getProxyForUrl(url.href);
  if (!named) return false;
  // The library gives `host:3128` the scheme of the URL. To curl, git and npm such a proxy speaks plain HTTP.
  const proxy = Object.values(process.env).includes(named) ? named : named.replace(/^https:/, 'http:');
  if (/^https?:/i.test(proxy))
    return new (url.protocol === 'https:' ? HttpsProxyAgent : HttpProxyAgent)(proxy, { signal });
  throw new UnreachableError({
    code: 'source-unreachable',
    message: `${withoutCredentials(url.href)} cannot be downloaded through a ${proxy.split(':')[0]} proxy`,
    hint: 'Name an HTTP proxy in HTTPS_PROXY and HTTP_PROXY, or download the archive yourself and add that file.',
  });
}
