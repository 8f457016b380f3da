import { readFileSync, readlinkSync } from 'node:fs';
import path from 'node:path';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { type Content, hasBytes } from '../files/content.js';
import { MAX_PARSED_BYTES } from '../files/limits.js';
import { isFile, lstatIfPresent, statIfPresent } from '../files/probe.js';
import { LOCK, MANIFESTS, SCRIPTS, STATE } from '../project/layout.js';
import { unmoved } from '../project/moved-folders.js';
import type { Place } from '../project/place.js';
import type { Plan } from './make-plan.js';

export interface FileDiff {
  path: string;
  /**
   * An `edit` goes from what bmad wrote to the disk, and a `source` diff from the source to the disk. A `pending` change
   * goes from the disk to what an update would write.
   */
  kind: 'edit' | 'pending' | 'source';
  /** Whether the disk holds the user's own bytes. */
  edited: boolean;
  patch: string;
}

/** Bookkeeping changes with every other change, and the runtime is minified. */
const isNoise = (name: string): boolean =>
  name === LOCK || [STATE, MANIFESTS, `${SCRIPTS}/lib`].some((folder) => name.startsWith(`${folder}/`));

type Shown = Pick<Content, 'from' | 'text' | 'link'>;

/** Nothing for what cannot be shown as text. */
function textOf(content: Shown | undefined): string | undefined {
  const isLink = content?.from !== undefined && lstatIfPresent(content.from)?.isSymbolicLink() && !isFile(content.from);
  const link = isLink ? readlinkSync(content.from as string) : content?.link;
  if (link !== undefined) return `A link to ${link}\n`;
  if (content?.from === undefined) return content?.text ?? '';
  const stats = statIfPresent(content.from);
  if (!stats?.isFile() || stats.size > MAX_PARSED_BYTES) return undefined;
  const text = readFileSync(content.from, 'utf8');
  return text.includes('\0') || /^.{2000}/m.test(text.slice(0, 5000)) ? undefined : text.replaceAll('\r\n', '\n');
}

type Side = [label: string, content: Shown | undefined];

export function patchOf(name: string, [oldLabel, older]: Side, [newLabel, newer]: Side): string {
  const [from, to] = [textOf(older), textOf(newer)];
  const shown = unmoved(name).replace(/^\//, '');
  const [a, b] = [older ? `a/${shown}` : '/dev/null', newer ? `b/${shown}` : '/dev/null'];
  const options = { context: 3, maxEditLength: 5000, headerOptions: FILE_HEADERS_ONLY };
  const patch =
    from === undefined || to === undefined
      ? undefined
      : createTwoFilesPatch(a, b, from, to, oldLabel, newLabel, options);
  return patch ?? `Files ${a} and ${b} differ\n`;
}

export function diffPlan(place: Place, { kept, changes }: Plan, matches: (name: string) => boolean): FileDiff[] {
  const onDisk = (file: string) => ({ from: path.resolve(place.root, file) });
  const edits = kept
    .filter(({ name, content }) => matches(name) && content && hasBytes(content))
    .map(
      ({ name, path: file, content }): FileDiff => ({
        path: name,
        kind: 'edit',
        edited: true,
        patch: patchOf(name, ['(source)', content], ['(your edit)', onDisk(file)]),
      }),
    );
  const pending = changes
    .filter(({ name, backup }) => matches(name) && (backup || !isNoise(name)))
    .map(({ name, path: file, before, content, backup }): FileDiff => {
      const patch = patchOf(
        name,
        [backup ? '(your edit)' : '(installed)', before ? onDisk(file) : undefined],
        ['(after update)', content],
      );
      return { path: name, kind: 'pending', edited: backup !== undefined, patch };
    });
  return [...edits, ...pending];
}
