import { leadingEpicId, listedIds } from '../ids.js';
import type { Line } from '../read-lines.js';

/** The heading of a list or table that gives each requirement its epic. */
export const isMapHeading = (text: string): boolean =>
  /\bcoverage\b/i.test(text) && /\b(N?FRs?|requirements?|map|matrix)\b/i.test(text) && !/^\W*(story|epic) /i.test(text);

/** The lines below such a heading, its subheadings included. */
export function mapLines(lines: readonly Line[]): Set<Line> {
  const inside = new Set<Line>();
  let heading: Line | undefined;
  for (const line of lines) {
    const ends = line.file !== heading?.file || (line.level ?? 7) <= (heading.level ?? 0);
    if (ends || (line.level && /^\W*story /i.test(line.text))) heading = undefined;
    if (heading) inside.add(line);
    else if (line.level && isMapHeading(line.text)) heading = line;
  }
  return inside;
}

const EPIC_WORD = /(?<!\p{L})[ée]pic[oa]?s?[ -]?(?=[A-Z]{0,8}\d)/giu;
const NOT_PLANNED = /\b(deferred|not covered|not in any|out of (scope|mvp)|post-mvp)\b/i;

const epicsIn = (list: string): string[] =>
  list.split(/ ?[,+/&] ?| and /).flatMap((one) => leadingEpicId(one)?.id ?? []);

function namedEpics(text: string): string[] {
  const ends = [...text.matchAll(EPIC_WORD)].map(({ 0: word, index }) => index + word.length);
  return ends.flatMap((end) => epicsIn(/^[\w.]+(?: ?[,+/&] ?\d[\w.]*)*/.exec(text.slice(end))?.[0] ?? ''));
}

/** In `FR1: Epic 2 - unlike FR9`, the ids before the epic are meant. In `Epic 2: FR1, FR2`, those after it. */
function readMapLine(text: string, epicColumn: number): { ids: string[]; epics: string[] } {
  const at = text.search(EPIC_WORD);
  if (at === -1) {
    const cells = text.split('|').map((cell) => cell.trim().replace(/^E(?=\d)/, ''));
    const [ids = []] = cells.map(listedIds).filter((some) => some.length);
    return { ids, epics: epicsIn(cells[epicColumn] ?? '') };
  }
  const before = text.slice(0, at);
  if (NOT_PLANNED.test(before)) return { ids: [], epics: [] };
  return { ids: listedIds(listedIds(before).length ? before : text), epics: namedEpics(text) };
}

/** Each pair of an epic and a requirement that the coverage maps state. */
export function readCoverageMaps(lines: readonly Line[]): { epic: string; id: string }[] {
  let epicColumn = -1;
  return [...mapLines(lines)].flatMap(({ text, raw }) => {
    const header = text.split('|').findIndex((cell) => /^ ?(primary )?[ée]pic[oa]?(s|\(s\))? ?$/i.test(cell));
    if (header !== -1 || !raw.includes('|')) epicColumn = header;
    const { ids, epics } = readMapLine(text, epicColumn);
    return epics.flatMap((epic) => ids.map((id) => ({ epic, id })));
  });
}
