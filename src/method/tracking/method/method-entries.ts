import { BmadError, type Warn } from '../../../files/errors.js';
import { isRecord } from '../../../files/values.js';
import { epicOf, leadingStoryId, normalId } from '../ids.js';
import type { Entry } from '../sprint-file.js';
import { isDeferred, parseStatus, STATUSES, understandStatus } from '../statuses.js';
import type { Row } from './method-rows.js';

/** The rows that speak of an epic as a whole. */
export interface EpicRows {
  own?: Row;
  retrospective?: Row;
}

const EPIC_KEY = /^([a-z]+-)?epic-([a-z]{0,8}\d+[a-z]?(?:[.-]\d+)?|[a-z]+)(?:-(.+))?$/i;
const isRetrospective = ({ key }: Row): boolean => /(^|-)retro(spective)?$/i.test(key) && !/^\d/.test(key);

/**
 * `7-5-1-ldap` may be story 7.5.1, and `2-1-404-page` story 2.1. The longer reading needs a witness: the epics, a row
 * for the epic 7.5, or another row that would get the same id.
 */
function storyIdOf(key: string, isWitnessed: (long: string, short: string) => boolean): string {
  const id = leadingStoryId(key)?.id;
  if (!id) return key;
  const short = shortId(id);
  return id === short || isWitnessed(id, short) ? id : short;
}

const shortId = (id: string): string => id.split('.').slice(0, 2).join('.');

function titleOf(key: string, id: string): string {
  const slug = key
    .replace(/^story-/i, '')
    .split(/[.-]/)
    .slice(id === key ? 0 : id.split('.').length);
  return slug.join(' ').replace(/^./, (first) => first.toUpperCase());
}

/** `epic-1-retro-item-2-check-logs`, `epic-1-action-3` or `retro-1-item-2`: a thing that a retrospective asked for. */
const ACTION_KEY =
  /^(?:epic-\w+(?:[.-]\d+)?-(?:retro(?:spective)?|action(?:-item)?s?(?=-\d))|retro(?:spective)?(?=-(?:\d|item|action|epic)))-/i;

/** A row that is no epic's own. With `of`, its key names an epic and holds no story's number. */
interface WorkRow {
  row: Row;
  /** The epic whose row is the nearest above it. */
  under?: string;
  of?: { epic: string; slug: string };
}

function sortRows(rows: readonly Row[]) {
  const epics = new Map<string, EpicRows>();
  const stories: WorkRow[] = [];
  let under: string | undefined;
  for (const row of rows) {
    const [, prefix = '', number, suffix] = EPIC_KEY.exec(row.key) ?? [];
    const id = number && prefix + normalId(number);
    if (isRetrospective(row) && !/-(item|action)-/i.test(row.key)) {
      if (id) epics.set(id, { ...epics.get(id), retrospective: row });
    } else if (id && suffix && (epics.get(id)?.own || ACTION_KEY.test(row.key))) {
      stories.push({ row, of: { epic: id, slug: suffix } });
    } else if (id) {
      epics.set(id, { ...epics.get(id), own: row });
      under = id;
    } else if (ACTION_KEY.test(row.key)) {
      const named = normalId(/^[a-z]+-(?:epic-)?(\d+)-/i.exec(row.key)?.[1] ?? '');
      stories.push({ row, of: { epic: epics.has(named) ? named : (under ?? ''), slug: row.key } });
    } else stories.push({ row, under });
  }
  return { epics, stories };
}

function readStatusOf({ word, line }: Row, id: string, file: string, warn: Warn): Pick<Entry, 'status' | 'word'> {
  const status = understandStatus(word);
  if (!status && !isDeferred(word)) {
    const message = `story ${id} has ${word ? `the unknown status "${word}"` : 'no status'}, so it counts as blocked`;
    const hint = `\`bmad sprint set ${id} STATUS --force\` gives it one of ${STATUSES.join(', ')}.`;
    warn({ code: 'unknown-status', file, line, message, hint });
  }
  return { status: status ?? 'blocked', word: parseStatus(word) ? undefined : word };
}

interface Context {
  file: string;
  /** The value of `story_notes`. */
  notes: unknown;
  /** Whether the epics have this story. */
  isPlanned(id: string): boolean;
  warn: Warn;
}

/** The stories of a file that bmad-method wrote, and the rows of their epics by epic id. Every row is one or the other. */
export function readMethodEntries(rows: readonly Row[], { file, notes, isPlanned, warn }: Context) {
  const { epics, stories } = sortRows(rows);
  const uses = new Map<string, number>();
  for (const { row } of stories) {
    const short = shortId(leadingStoryId(row.key)?.id ?? '');
    uses.set(short, (uses.get(short) ?? 0) + 1);
  }
  const isWitnessed = (long: string, short: string) => epics.has(short) || uses.get(short) !== 1 || isPlanned(long);
  const seen = new Set<string>();
  const entries = stories.map(({ row, under, of }): Entry => {
    const numbered = of ? row.key : storyIdOf(row.key, isWitnessed);
    // `3-1-login` and `3-1-login-fixes` are two stories. The later one goes by its whole key.
    const id = seen.has(numbered) ? row.key : numbered;
    if (seen.has(id)) {
      const [message, hint] = [`story ${id} is listed twice`, 'Keep one of the two.'];
      throw new BmadError({ code: 'bad-sprint', file, line: row.line, message, hint });
    }
    seen.add(id);
    const epic = of?.epic ?? (epicOf(numbered) || under || '');
    // The stories `se1-1` and `se1-2` stand under the row `supp-epic-1`.
    const rowsAbove = under?.includes('-') ? epics.get(under) : undefined;
    if (rowsAbove && !epics.has(epic)) epics.set(epic, rowsAbove);
    const kept = isRecord(notes) && isRecord(notes[row.key]) ? (notes[row.key] as Record<string, unknown>) : {};
    return {
      id,
      epic,
      title: of ? titleOf(of.slug, of.slug) : titleOf(row.key, id),
      ...readStatusOf(row, id, file, warn),
      note: kept.note ? String(kept.note) : undefined,
      approvedBy: kept.approved_by ? String(kept.approved_by) : undefined,
      isAction: ACTION_KEY.test(row.key),
      blockedFrom: parseStatus(String(kept.blocked_from)),
      dependsOn: [],
      line: row.line,
      key: row.key,
    };
  });
  return { entries, epics };
}
