import path from 'node:path';
import { type Content, contentOf, exactText } from '../files/content.js';
import { BmadError, ignoreWarnings } from '../files/errors.js';
import { refuseConflict } from '../files/find-conflict.js';
import { readContentToml } from '../files/formats/read-content-toml.js';
import { parseToml } from '../files/formats/read-toml.js';
import { askGitAbout } from '../files/git/run-git.js';
import { decodeText } from '../files/read-text.js';
import { diffLines, splitLines } from '../files/text/merge-lines.js';
import { groupBy } from '../files/values.js';
import type { PlannedInstall } from '../install/report/planned-install.js';
import { adoptEdits } from '../overrides/edit/adopt-edits.js';
import type { OverrideDraft } from '../overrides/edit/override-draft.js';
import { asLf } from '../overrides/skill/edit-text.js';
import { isMisplacedOverride, LITTER } from '../overrides/skill/read-skill-layers.js';
import { LOCAL_FILE } from '../overrides/skill/skill-table.js';
import { BACKUPS, CUSTOM } from '../project/layout.js';
import { type Copy, copiesOf, fileIn, pathIn } from '../project/lock/copies.js';
import { locate } from '../project/place.js';
import type { Snapshot } from '../project/snapshot.js';
import { deriveEdits, type EditedFile } from './derive-edits.js';
import type { Edit } from './plan-override.js';

type HandEdit = EditedFile & { name: string };

const DEFAULTS = 'customize.toml';

/** The hand edits in one tool's copy. Where the source or an override has changed since, the plan has merged them. */
function editsIn(snapshot: Snapshot, { plan, lock, before }: PlannedInstall, copy: Copy): HandEdit[] {
  const prefix = `${copy.name}/`;
  const isInCopy = (name: string) => name === fileIn(copy, pathIn(copy, name) ?? '');
  const at = (name: string) => ({
    name,
    path: pathIn(copy, name) as string,
    folder: copy.folder,
    file: locate(snapshot.place, name),
  });
  const read = (file: string) => contentOf(snapshot.bytes(file) ?? Buffer.alloc(0), snapshot.isExecutable(file));
  const isLink = (file: string) => snapshot.look(file)?.isLink;
  if (isLink(locate(snapshot.place, copy.name))) return [];

  const changes = plan.changes.filter(({ name }) => isInCopy(name));
  const clash = changes.find(({ unmerged }) => unmerged);
  if (clash) {
    throw new BmadError({
      code: 'no-original',
      file: at(clash.name).file,
      message: `the source or an override has changed since this file was edited, and ${clash.unmerged?.cause}`,
      hint: `Run \`bmad install\`, which saves your version under ${BACKUPS}/. Then make the edit again.`,
    });
  }
  const kept = plan.kept.filter(({ name, content }) => isInCopy(name) && content && !isLink(at(name).file));
  const isKnown = (name: string) => [lock, before.lock, before.receipt].some((record) => record?.files[name]);
  const added = (copy.isPage ? [] : snapshot.filesBelow(locate(snapshot.place, prefix))).filter(
    (file) => !isKnown(prefix + file) && !LITTER.test(file) && file !== LOCAL_FILE && !isLink(at(prefix + file).file),
  );
  return [
    ...kept.map(({ name, content: base }) => ({ ...at(name), content: read(at(name).file), base })),
    ...changes.flatMap(({ name, content, mergedInto: base }) =>
      base ? { ...at(name), content: content as Content, base } : [],
    ),
    ...added.map((file) => ({ ...at(prefix + file), content: read(at(prefix + file).file) })),
  ];
}

/** The lines that an edit takes out and puts in. Each tool may have a build of its own, so equal edits can give unequal files. */
function changedLines({ base, content }: HandEdit): string {
  const [before, after] = [base && exactText(base), exactText(content)];
  if (before === undefined || after === undefined) return content.hash;
  const lines = splitLines(asLf(before));
  return JSON.stringify(
    diffLines(lines, splitLines(asLf(after))).map((hunk) => [lines.slice(hunk.from, hunk.to), hunk.lines]),
  );
}

/** One edit for each file. */
function agreedEdits(edits: HandEdit[]): HandEdit[] {
  return [...groupBy(edits, (edit) => edit.path)].map(([name, copies]) => {
    const agree = (key: (edit: HandEdit) => unknown) => new Set(copies.map(key)).size === 1;
    if (agree(({ content }) => content.hash) || (!agree(({ base }) => base?.hash) && agree(changedLines)))
      return copies[0] as HandEdit;
    throw new BmadError({
      code: 'copies-differ',
      message: `the copies of ${name} were edited in different ways: ${copies.map((copy) => copy.name).join(', ')}`,
      hint: 'Nothing was changed. Put all that you want into one copy, delete that file in the others, and run again.',
    });
  });
}

/** A skill's defaults have keys to override, which outlast a new version better than text does. */
function adoptDefaults(opened: OverrideDraft, edits: HandEdit[]) {
  if (!edits[0]?.base) return { before: opened, draft: opened, leftOut: [] };
  const defaults = { ...opened.defaults, ...readContentToml(edits[0].base), file: opened.defaults.file };
  const before = { ...opened, defaults, below: opened.below.with(0, defaults) };
  return {
    before,
    ...adoptEdits(
      before,
      edits.map(({ file, content }) => parseEdited(file, content)),
    ),
  };
}

function parseEdited(file: string, { text, bytes }: Content) {
  return parseToml(decodeText(bytes ?? Buffer.from(text ?? ''), file, ignoreWarnings), file);
}

/** A file such as `.env` must not become part of an override that is committed, or go missing from one in a clone. */
function unfitToKeep({ place }: Snapshot, { own, location }: OverrideDraft, edits: HandEdit[]): HandEdit[] {
  const added = edits.filter(({ base }) => !base);
  const target = (edit: HandEdit) => path.posix.join(CUSTOM, location.name, edit.path);
  const asked =
    own.layer === 'team' && added.length
      ? askGitAbout(place.root, [`${CUSTOM}/${location.name}.toml`, ...added.map(target)]).ignored
      : new Set();
  const isIgnored = (edit: HandEdit) => asked.has(target(edit)) && !asked.has(`${CUSTOM}/${location.name}.toml`);
  return added.filter((edit) => isIgnored(edit) || isMisplacedOverride(location.name, edit.path));
}

/** Turns the hand edits of a skill's copies into its override. */
export const fromEdits: Edit = async (opened, { snapshot, state }) => {
  const skill = await state();
  const planned = await skill.plan();
  const found = copiesOf(planned.lock, skill.source.name).flatMap((copy) => editsIn(snapshot, planned, copy));
  for (const { file, content } of found) refuseConflict(content.text, file);
  const unfit = unfitToKeep(snapshot, opened, found);
  const edits = found.filter((edit) => !unfit.includes(edit));
  const { before, draft, leftOut } = adoptDefaults(
    opened,
    edits.filter((edit) => edit.path === DEFAULTS),
  );
  return {
    before,
    ...deriveEdits(snapshot, draft, skill, agreedEdits(edits.filter((edit) => edit.path !== DEFAULTS))),
    reset: edits.flatMap(({ name, base }) => (base ? name : [])),
    leftOut: [...leftOut, ...unfit.map(({ name }) => `${name}, which git ignores or an override cannot hold`)],
  };
};
