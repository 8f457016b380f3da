import { readFileSync } from 'node:fs';
import path from 'node:path';
import { packageFolder } from '../../files/package-info.js';
import type { Files } from '../../modules/module.js';

/** What `_bmad/scripts/` gets from this package, as the build lists it. */
export function runtimeFiles(): Files {
  const home = packageFolder();
  const listed: Record<'name' | 'origin' | 'hash', string>[] = JSON.parse(
    readFileSync(path.join(home, 'dist', 'runtime.json'), 'utf8'),
  );
  return new Map(
    listed.map(({ name, origin, hash }) => [
      name,
      { hash, rawHash: hash, executable: false, from: path.join(home, origin) },
    ]),
  );
}
