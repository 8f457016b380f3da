import path from 'node:path';
import { ignoreMatcher } from '../../../files/git/ignore-matcher.js';
import { ancestors } from '../../../files/paths.js';
import { locate } from '../../../project/place.js';
import type { Snapshot } from '../../../project/snapshot.js';

/** The rules of the repository's own .gitignore files above an area. One person's rules must not change a shared file. */
export function readIgnoreRules(snapshot: Snapshot, folder: string) {
  const { root } = snapshot.place;
  const above = ancestors(path.dirname(locate(snapshot.place, folder)));
  const isTop = (one: string) =>
    Boolean(snapshot.look(path.join(one, '.git')) ?? snapshot.look(path.join(one, '.git', 'HEAD')));
  const top = ancestors(root).find(isTop) ?? root;
  return above
    .slice(0, above.indexOf(top) + 1)
    .reverse()
    .flatMap((one) => {
      const lines = snapshot
        .bytes(path.join(one, '.gitignore'))
        ?.toString()
        .replace(/^\uFEFF/, '')
        .split(/\r?\n/);
      return lines ? { folder: one, lines } : [];
    });
}

export type Rules = ReturnType<typeof readIgnoreRules>;

export function isIgnored(rules: Rules, folder: string): boolean {
  const verdicts = rules.map((one) =>
    ignoreMatcher()
      .add(one.lines)
      .test(`${path.relative(one.folder, folder).replaceAll(path.sep, '/')}/`),
  );
  return verdicts.findLast(({ ignored, unignored }) => ignored || unignored)?.ignored ?? false;
}
