import path from 'node:path';
import type { Content } from './content.js';
import type { Warn } from './errors.js';
import { BmadError } from './errors.js';
import { windowsNameProblem } from './paths.js';

/** Reports names that some system cannot hold. That is an error on such a system, and a warning for its users elsewhere. */
export function checkNames(
  files: ReadonlyMap<string, Pick<Content, 'from'>>,
  warn: Warn,
  platform: string = process.platform,
): void {
  const spellings = new Map<string, string>();
  const report = (fatal: boolean, file: string | undefined, message: string) => {
    const problem = { code: 'unportable-name', file, message, hint: 'Rename it in the source.' };
    if (fatal) throw new BmadError(problem);
    warn(problem);
  };
  files.forEach(({ from }, name) => {
    const cause = windowsNameProblem(name);
    if (cause) report(platform === 'win32' || name.includes('\\'), from, `Windows cannot hold this file: ${cause}`);
    for (let part = name; part; part = part.slice(0, Math.max(0, part.lastIndexOf('/')))) {
      const folded = part.normalize().toLowerCase();
      const other = spellings.get(folded);
      if (other === undefined) {
        spellings.set(folded, part);
        continue;
      }
      const twins = `"${path.posix.basename(other)}" and "${path.posix.basename(part)}"`;
      if (other !== part)
        report(platform !== 'linux', from, `the names ${twins} are one and the same on Windows and macOS`);
      break;
    }
  });
}
