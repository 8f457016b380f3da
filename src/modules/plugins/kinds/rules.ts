import type { PartReader } from '../part.js';
import { type Data, listedPaths } from '../plugin-files.js';
import { readPages } from '../read-pages.js';

export const rules: PartReader = {
  kind: 'rule',
  read: (plugin) => readPages({ kind: 'rule', key: 'rules' }, plugin),
};

/** When a rule holds, in Cursor's, Claude Code's or Copilot's words: always, for some files, or when the model asks for it. */
export function scopeOf({ alwaysApply, globs, paths, applyTo }: Data): 'always' | 'asked' | string[] {
  const patterns = listedPaths(globs ?? paths ?? applyTo)
    .flatMap((list) => list.split(/,(?![^{]*\})/))
    .map((pattern) => pattern.trim())
    .filter(Boolean);
  if (alwaysApply === true || patterns.includes('**')) return 'always';
  if (patterns.length) return patterns;
  return alwaysApply === false ? 'asked' : 'always';
}
