import { BmadError, type Warn } from '../files/errors.js';
import { findCycles } from '../files/find-cycles.js';
import { leadingStoryId, requirementIdsIn, storyIdsIn } from './ids.js';
import { type Line, readLines } from './read-lines.js';

export interface PlannedStory {
  id: string;
  title: string;
  file: string;
  line: number;
  covers: string[];
  dependsOn: string[];
}

export interface Epics {
  /** Each epic's title, by its number. */
  titles: Map<string, string>;
  stories: PlannedStory[];
  lines: Line[];
}

const titleOf = (rest: string): string => rest.replace(/^[\s:.)–—-]+/, '');
const isBoldLine = ({ raw }: Line): boolean => /^(\*\*|__)[^*_]+\1:?$/.test(raw.trim());

function storyHeading(line: Line): { id: string; rest: string } | undefined {
  return (line.level || isBoldLine(line)) && /^\W*story/i.test(line.text)
    ? leadingStoryId(line.text.replace(/^\W*/, ''))
    : undefined;
}

/** What follows a label, on its line or in the list below it. Nothing if the label is absent. */
function labelled(lines: Line[], label: RegExp): string | undefined {
  const values = lines.flatMap((line, index) => {
    const match = label.exec(line.text);
    if (!match) return [];
    const value = line.text.slice(match[0].length);
    if (value) return value;
    const below = lines.slice(index + 1, index + 100);
    const end = below.findIndex(({ raw, level }, at) => level || (at > 0 && !/^\s*([-*+]|\d+[.)]) /.test(raw)));
    return below.slice(0, end === -1 ? undefined : end).map(({ text }) => text);
  });
  return values.length ? values.join(', ') : undefined;
}

const COVERS = /^(?:covers|requirements?(?: covered)?|n?frs?(?: covered)?) ?(?:[:|] ?|$)/i;
const DEPENDS = /^(?:depends on|dependencies|prerequisites?) ?(?:[:|] ?|$)/i;

function readStory(heading: Line, id: string, rest: string, body: Line[]): PlannedStory {
  // With a Covers line, an id in the prose ("export is left to FR9") claims nothing.
  const claims = labelled(body, COVERS) ?? [heading, ...body].map(({ text }) => text).join('\n');
  return {
    id,
    title: titleOf(rest),
    file: heading.file,
    line: heading.line,
    covers: [...new Set(requirementIdsIn(claims).map((one) => one.id))],
    dependsOn: [...new Set(storyIdsIn(labelled(body, DEPENDS) ?? ''))].filter((other) => other !== id),
  };
}

function storiesIn(lines: Line[]): PlannedStory[] {
  const sections: { heading: Line; id: string; rest: string; body: Line[] }[] = [];
  let open: (typeof sections)[number] | undefined;
  for (const line of lines) {
    const story = storyHeading(line);
    if (story) {
      open = { heading: line, ...story, body: [] };
      sections.push(open);
    } else if (line.level && line.level <= (open?.heading.level ?? 6)) open = undefined;
    else open?.body.push(line);
  }
  return sections.map(({ heading, id, rest, body }) => readStory(heading, id, rest, body));
}

function checkStories(stories: PlannedStory[], warn: Warn): void {
  const byId = new Map<string, PlannedStory>();
  for (const story of stories) {
    const { id, file, line } = story;
    const first = byId.get(id);
    if (first) {
      const message = `there are two stories ${id}; the other is at ${first.file === file ? 'line ' : `${first.file}:`}${first.line}`;
      const hint = `Give the newer one the next free number, or a letter such as ${id}a.`;
      throw new BmadError({ code: 'duplicate-story', file, line, message, hint });
    }
    byId.set(id, story);
  }
  for (const { id, file, line, dependsOn } of stories) {
    for (const other of dependsOn.filter((one) => !byId.has(one))) {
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
  const documents = files.map((file) => readLines(file, warn));
  const lines = documents.flat();
  const titles = new Map<string, string>();
  for (const line of lines.filter((one) => one.level || isBoldLine(one))) {
    const [, number, rest = ''] = /^\W*epic[- ]?0*(\d+)(.*)/i.exec(line.text) ?? [];
    if (number && !titles.get(number)) titles.set(number, titleOf(rest));
  }
  const stories = documents.flatMap(storiesIn);
  checkStories(stories, warn);
  warnOfCycles(stories, warn);
  return { titles, stories, lines };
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
