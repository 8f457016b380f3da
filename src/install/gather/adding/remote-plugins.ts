// A marketplace can list plugins that live in other repositories or packages. One is fetched only when it is named.

import { BmadError, ignoreWarnings } from '../../../files/errors.js';
import type { RemotePlugin } from '../../../modules/collections/remote-plugin.js';
import { type OfferedModule, pluginModule } from '../../../modules/find-modules.js';
import { readPlugin } from '../../../modules/plugins/read-plugins.js';
import type { Listing } from '../../../project/lock/lock.js';
import { UnreachableError } from '../../../sources/fetching.js';
import type { OpenSource } from '../../../sources/open-source.js';
import { parseSource } from '../../../sources/parse-source.js';
import type { Source } from '../../../sources/source.js';

/** Once the archive is locked, the lock's own hash holds it. */
function withHash(source: Source, sha256: string | undefined, plugin: string): Source {
  const fetch: Source['fetch'] = async (options) => {
    const fetched = await source.fetch(options);
    if (fetched.sha256 === sha256) return fetched;
    const message = `the archive of the plugin "${plugin}" does not have the sha256 that its marketplace gives`;
    throw new UnreachableError({ code: 'integrity', message, hint: "Tell the marketplace's owner." });
  };
  return sha256 ? { ...source, fetch } : source;
}

export function sourceOfPlugin(marketplace: OpenSource, { name, address, problem, sha256 }: RemotePlugin): Source {
  const isOnThisMachine = marketplace.source.localPath !== undefined || marketplace.label.startsWith('file:');
  const cause = address?.startsWith('file:') && !isOnThisMachine ? 'names a folder on this machine' : problem;
  if (address && !cause) return withHash(parseSource(address, marketplace.folder), sha256, name);
  throw new BmadError({
    code: 'bad-plugin',
    message: `the plugin "${name}" of ${marketplace.label} ${cause}`,
    hint: 'If you know where its skills are, give that address to `bmad add`.',
  });
}

export function listingOf(marketplace: OpenSource, { name, skills }: RemotePlugin): Listing {
  return { marketplace: marketplace.label, plugin: name, skills: skills.length ? skills : undefined };
}

/** The plugin that a marketplace's entry makes of a fetched source. */
export function listedModule({ root }: OpenSource, { plugin: name, skills }: Listing): OfferedModule {
  const plugin = readPlugin(root, { name, skills }, undefined, ignoreWarnings);
  return pluginModule(plugin, plugin.skills, [], ignoreWarnings);
}
