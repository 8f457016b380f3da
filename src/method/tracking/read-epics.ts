import { BmadError, type Diagnostic, type Warn } from '../../files/errors.js';
import { findCycles } from '../../files/find-cycles.js';
import { isMapHeading, readCoverageMaps } from './coverage/coverage-map.js';
import { epicOf, listedIds, requirementIdsIn, storyIdsIn } from './ids.js';
import { COVERS, DEPENDS, labelled } from './labels.js';
import { type Line, readLines } from './read-lines.js';
import { type EpicsSection, splitSections } from './split-sections.js';

export interface PlannedStory {
  id: string;
  title: string;
  file: string;
  line: number;
  covers: string[];
  /** It has a `Covers:` line, even if that says "none". */
  statesCovers: boolean;
  dependsOn: string[];
}

export interface Epics {
  /** Each epic's title, by its id. */
  titles: Map<string, string>;
  /** The requirements that each epic claims as a whole, in a coverage map or a line of its own. */
  claims: Map<string, Set<string>>;
  stories: PlannedStory[];
  /** Stories that were split into lettered ones below their heading. Those stand in `stories` in their place. */
  split: PlannedStory[];
  /** Second stories with the same id. The one with more text is read. */
  duplicates: { id: string; problem: Diagnostic & { hint: string } }[];
  lines: Line[];
}

function readStory({ id, title, heading, body }: EpicsSection): PlannedStory {
  // With a Covers line, an id in the prose ("export is left to FR9") claims nothing.
  const stated = labelled(body, COVERS);
  const mentioned = () => [heading, ...body].flatMap(({ text }) => requirementIdsIn(text).map((one) => one.id));
  return {
    id,
    title,
    file: heading.file,
    line: heading.line,
    covers: stated === undefined ? [...new Set(mentioned())] : listedIds(stated),
    statesCovers: stated !== undefined,
    dependsOn: [...new Set(storyIdsIn(labelled(body, DEPENDS) ?? ''))].filter((other) => other !== id),
  };
}

function pickAmongDuplicates(sections: EpicsSection[]): { picked: EpicsSection[]; duplicates: Epics['duplicates'] } {
  const byId = new Map<string, EpicsSection>();
  const duplicates: Epics['duplicates'] = [];
  for (const section of sections) {
    const { id, heading } = section;
    const first = byId.get(id);
    if (!first || section.body.length > first.body.length) byId.set(id, section);
    // The same title twice is a list of the stories, and then their details.
    if (!first || first.title.toLowerCase() === section.title.toLowerCase()) continue;
    const other = `${first.heading.file === heading.file ? 'line ' : `${first.heading.file}:`}${first.heading.line}`;
    const message = `there are two stories ${id}; the other is at ${other}`;
    const hint = `Give the newer one the next free number, or a letter such as ${id}a.`;
    duplicates.push({
      id,
      problem: { code: 'duplicate-story', file: heading.file, line: heading.line, message, hint },
    });
  }
  return { picked: [...byId.values()], duplicates };
}

/** The parts of a split story cover what it covered, and whoever needed it needs them. */
function handDown(sections: EpicsSection[]): Pick<Epics, 'stories' | 'split'> {
  const all = new Map(sections.map((section) => [section.id, readStory(section)]));
  const parts = new Map<string, string[]>();
  for (const { id, partOf = '' } of sections) {
    const [story, whole] = [all.get(id), all.get(partOf)];
    if (!story || !whole) continue;
    parts.set(partOf, [...(parts.get(partOf) ?? []), id]);
    if (!story.statesCovers) story.covers = [...new Set([...whole.covers, ...story.covers])];
    story.dependsOn = [...new Set([...whole.dependsOn, ...story.dependsOn])].filter((one) => one !== partOf);
  }
  for (const story of all.values()) {
    story.dependsOn = story.dependsOn.flatMap((id) => parts.get(id) ?? id).filter((id) => id !== story.id);
  }
  const read = [...all.values()];
  return { stories: read.filter(({ id }) => !parts.has(id)), split: read.filter(({ id }) => parts.has(id)) };
}

function warnOfUnknownDependencies(stories: PlannedStory[], warn: Warn): void {
  const ids = new Set(stories.map(({ id }) => id));
  const epics = new Set([...ids].map(epicOf));
  // "v1.2" and "Epic 7.5" are no stories.
  const isMeantAsStory = (id: string) => !epics.has(id) && (/^\d+\.\w+$/.test(id) || epics.has(epicOf(id)));
  for (const story of stories) {
    const { id, file, line } = story;
    story.dependsOn = story.dependsOn.filter((other) => ids.has(other) || isMeantAsStory(other));
    for (const other of story.dependsOn.filter((one) => !ids.has(one))) {
      const message = `story ${id} depends on ${other}, and there is no such story`;
      warn({ code: 'unknown-dependency', file, line, message, hint: 'Mend its "Depends on" line.' });
    }
  }
}

function warnOfCycles(stories: PlannedStory[], warn: Warn): void {
  const places = new Map(stories.map(({ id }, index) => [id, index]));
  const needs = ({ dependsOn }: PlannedStory) => dependsOn.flatMap((id) => stories[places.get(id) ?? -1] ?? []);
  // Every cycle has a step forward, and most plans have none.
  if (!stories.some(({ dependsOn }, index) => dependsOn.some((id) => (places.get(id) ?? -1) > index))) return;
  for (const cycle of findCycles(stories, needs)) {
    const { file, line } = cycle[0] as PlannedStory;
    const message = `the stories ${cycle.map(({ id }) => id).join(', ')} depend on each other, so none of them can start`;
    warn({ code: 'dependency-cycle', file, line, message, hint: 'Mend one of their "Depends on" lines.' });
  }
}

/** Reads `Epic 1: Title` and `Story 1.2: Title` headings of any level, from one document or its shards. */
export function readEpics(files: readonly string[], warn: Warn): Epics {
  const documents = files.map((file) => readLines(file, warn, isMapHeading));
  const lines = documents.flat();
  const sections = documents.map((document) => splitSections(document, warn));
  const titles = new Map<string, string>();
  const claims = new Map<string, Set<string>>();
  const claim = (epic: string, id: string) => claims.set(epic, (claims.get(epic) ?? new Set()).add(id));
  for (const { id, title, body } of sections.flatMap(({ epics }) => epics)) {
    if (!titles.get(id)) titles.set(id, title);
    for (const requirement of listedIds(labelled(body, COVERS) ?? '')) claim(id, requirement);
  }
  for (const { epic, id } of readCoverageMaps(lines)) claim(epic, id);
  const { picked, duplicates } = pickAmongDuplicates(sections.flatMap(({ stories }) => stories));
  const { stories, split } = handDown(picked);
  warnOfUnknownDependencies(stories, warn);
  warnOfCycles(stories, warn);
  return { titles, claims, stories, split, duplicates, lines };
}

export function requireStories(epics: Epics, files: readonly string[]): Epics {
  if (epics.stories.length) return epics;
  throw new BmadError({
    code: 'no-stories',
    file: files[0],
    message: 'no story was found',
    hint: 'Give each story a heading such as "### Story 1.2: Title".',
  });
}

/** One of two stories with the same id would be lost, unless a row of bmad-method says by its key which is meant. */
export function refuseDuplicates({ duplicates }: Epics, entries: { id: string; key?: string }[], warn: Warn): void {
  for (const { id, problem } of duplicates) {
    if (!entries.some((entry) => entry.id === id && entry.key)) throw new BmadError(problem);
    warn(problem);
  }
}
