import type { Agent } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { withoutCredentials } from '../address.js';
import { UnreachableError } from '../fetching.js';

function isInRange(address: string, range: string): boolean {
  const [network = '', bits = ''] = range.split('/');
  const family = isIP(address) === 4 ? 'ipv4' : 'ipv6';
  const most = family === 'ipv4' ? 32 : 128;
  if (isIP(network) !== isIP(address) || !/^\d*$/.test(bits) || Number(bits) > most) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits || most), family);
  return list.check(address, family);
}

/** Reads NO_PROXY as curl and git do, where the library does not: a name covers those below it, and a range its addresses. */
export function goesDirect({ hostname }: URL, noProxy: string): boolean {
  const host = hostname.replace(/^\[|[\].]$/g, '');
  const covers = (entry: string) =>
    isIP(host) ? isInRange(host, entry) : `.${host}`.endsWith(`.${entry.replace(/^\.|\.$/g, '')}`);
  return noProxy
    .toLowerCase()
    .split(/[,\s]+/)
    .some(covers);
}

/** The way to a URL through the proxy that the usual variables name. `signal` also ends a connection to the proxy. */
export function proxyAgent(url: URL, signal: AbortSignal): Agent | false {
  const named = getProxyForUrl(url.href);
  if (!named || goesDirect(url, process.env.no_proxy || process.env.NO_PROXY || '')) return false;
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
