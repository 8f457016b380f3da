import { type Wanted, wantText } from '../change/wanted.js';
import { isTable, type Table } from '../files/values.js';
import { FORMATS, formatRecord } from '../project/formats.js';
import { moduleView, TEAM_VIEW, USER_VIEW, VIEW_RECORD } from '../project/layout.js';
import type { ViewHashes } from '../project/lock/lock.js';
import type { ViewContext } from './adopt-view-edits.js';
import { formatView, valuesIn } from './view-files.js';
import { fingerprint, hashesOfView, type View, viewId } from './views.js';

/** The team view is shared: only the root values and the sections of our modules are ours. */
function teamViewValues(views: View[], context: ViewContext, gone: string[]): Table | undefined {
  const present = context.readView(TEAM_VIEW);
  const parts = views.filter(({ file }) => file === TEAM_VIEW);
  const ours: Table = new Map(
    parts.flatMap(({ code, values }) => (code === 'core' ? [...values] : [[code as string, values]])),
  );
  const foreign = [...(present?.values ?? [])].filter(([key]) => !ours.has(key) && !gone.includes(key));
  const sections = foreign.filter(([, value]) => isTable(value));
  const keepsRoot = !parts.some(({ code }) => code === 'core') && (sections.length > 0 || !gone.includes('core'));
  const values = keepsRoot ? new Map([...foreign, ...ours]) : new Map([...ours, ...sections]);
  return values.size ? values : undefined;
}

/** Whether a view that is about to go holds a value that we did not write. */
function holdsEdit(view: View, { viewHashes, readView }: ViewContext): boolean {
  return [...valuesIn(readView(view.file), view)].some(
    ([key, value]) => viewHashes[viewId(view)]?.[key] !== fingerprint(value),
  );
}

export function wantViews(
  wanted: Wanted,
  views: View[],
  context: ViewContext,
  gone: string[],
  saved: Set<string>,
): void {
  const teamValues = teamViewValues(views, context, gone);
  const contents = new Map<string, Table | undefined>([[TEAM_VIEW, teamValues]]);
  const going = gone.flatMap((code) => [
    ...(code === 'core' && teamValues ? [] : [{ file: TEAM_VIEW, code }]),
    { file: moduleView(code), code },
    // Modules that registered themselves read their personal values from this one.
    ...(code === 'core' && !teamValues ? [{ file: USER_VIEW }] : []),
  ]);
  for (const view of going.filter(({ file }) => file === TEAM_VIEW || !views.some((other) => other.file === file))) {
    if (view.file !== TEAM_VIEW) contents.set(view.file, undefined);
    if (holdsEdit({ ...view, values: new Map() }, context)) saved.add(view.file);
  }
  for (const { file, values } of views) if (file !== TEAM_VIEW) contents.set(file, values);
  for (const [name, values] of contents) {
    const change = formatView(context.readView(name), values);
    wantText(wanted, name, { ...change, backup: change.backup || saved.has(name) });
  }
}

export function hashesOfViews(views: readonly View[]): ViewHashes {
  return Object.fromEntries(views.map((view) => [viewId(view), hashesOfView(view)]));
}

export function wantViewRecord(wanted: Wanted, views: ViewHashes): void {
  const to = Object.keys(views).length ? formatRecord({ format: FORMATS.views, views }) : undefined;
  // The planner compares it with the disk.
  wantText(wanted, VIEW_RECORD, { from: '', to });
}
