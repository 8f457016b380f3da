import { readFileSync } from 'node:fs';
import path from 'node:path';
import { hashFile } from '../../files/content.js';
import { packageFolder } from '../../files/package-info.js';
import type { Files } from '../../modules/module.js';

const LAUNCHERS = ['resolve_config.py', 'resolve_customization.py'];

/** What `_bmad/scripts/` gets from this package. */
export function runtimeFiles(): Files {
  const home = packageFolder();
  const chunks = JSON.parse(readFileSync(path.join(home, 'dist', 'runtime.json'), 'utf8')) as string[];
  const origins = [
    ['bmad.cjs', 'dist/runtime.cjs'],
    ...chunks.map((chunk) => [`lib/${chunk}`, `dist/lib/${chunk}`]),
    ...LAUNCHERS.map((launcher) => [launcher, `scripts/${launcher}`]),
  ] as [name: string, origin: string][];
  return new Map(
    origins.map(([name, origin]) => {
      const from = path.join(home, origin);
      return [name, { ...hashFile(from), executable: false, from }];
    }),
  );
}
