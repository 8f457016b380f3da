import path from 'node:path';

declare const BMAD_VERSION: string;

/** Filled in from package.json by the build. */
export const VERSION: string = BMAD_VERSION;

/** The installed package, seen from a chunk in `dist/lib/`. The project runtime has no package around it. */
export function packageFolder(): string {
  return path.resolve(__dirname, '..', '..');
}
