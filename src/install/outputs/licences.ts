import type { Wanted } from '../../change/wanted.js';
import { isBelow, licenceFolder } from '../../project/layout.js';
import type { Output, OutputInput } from './output.js';

/** A team that commits someone's skills passes them on, and most licences ask to be passed on with them. */
export function licences({ start, intent, gathered }: OutputInput): Output {
  const locked = start.records.lock?.files ?? {};
  const other: Wanted = new Map();
  for (const { definition } of gathered.modules) {
    const files = gathered.licences.get(definition.code);
    const folder = licenceFolder(definition.code);
    // The lock of an earlier release has none, and --frozen adds nothing to a lock.
    for (const [name, content] of files ?? [])
      if (!intent.options.frozen || locked[`${folder}/${name}`])
        other.set(`${folder}/${name}`, { kind: 'owned', content });
    for (const [name, hash] of files ? [] : Object.entries(locked))
      if (isBelow(folder, name))
        other.set(name, { kind: 'owned', content: { hash, rawHash: hash, executable: false } });
  }
  return { other };
}
