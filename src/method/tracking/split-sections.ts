import type { Warn } from '../../files/errors.js';
import { epicOf, leadingEpicId, leadingNamedId, leadingStoryId } from './ids.js';
import type { Line } from './read-lines.js';

/** An epic or a story. An epic's body holds none of its stories' lines. */
export interface EpicsSection {
  id: string;
  title: string;
  heading: Line;
  body: Line[];
  /** The story whose heading this one stands under, as 3.4a under 3.4. */
  partOf?: string;
}

const BOLD_LEVEL = 6;
const STORY_WORD = /^[^\p{L}\d]*(?:user )?story(?:[-_ ]?#?|: ?)/iu;
const EPIC_WORD = /^[^\p{L}\d]*[ée]pic[oa]?[- ]?/iu;

const isBoldLine = ({ raw }: Line): boolean => /^(\*\*|__)[^*_]+\1:?$/.test(raw.trim());

function after(word: RegExp, { text }: Line): string | undefined {
  return word.test(text) ? text.replace(word, '') : undefined;
}

function sectionAt(heading: Line, start: { id: string; rest: string } | undefined): EpicsSection | undefined {
  return start && { id: start.id, title: start.rest.replace(/^[\s:.)–—-]+/, ''), heading, body: [] };
}

function storyAt(line: Line): EpicsSection | undefined {
  const text = after(STORY_WORD, line) ?? '';
  return sectionAt(line, leadingStoryId(text) ?? leadingNamedId(text));
}

/** The heading of a story that was cut may stay, so that the numbers of the others hold. */
const isTakenOut = ({ title }: EpicsSection): boolean => /^[[(]?(REMOVED|DELETED|CANCELL?ED)\b/.test(title);

/** "Story 3: Title", or a heading such as "História 2.1" or "2.1 Title" within epic 2. "Story List" is none. */
function looksLikeStory(line: Line, epic: EpicsSection | undefined): boolean {
  const text = after(STORY_WORD, line);
  if (text !== undefined) return /^\S*\d|^[A-Z]:/.test(text) || /^\W*(?:user )?story ?: /i.test(line.text);
  const id = line.level ? leadingStoryId(line.text.replace(/^\p{L}+ /u, ''))?.id : undefined;
  return id !== undefined && epicOf(id) === epic?.id;
}

/** Cuts one document into its epics and stories, and warns of each story heading that has no id that can be read. */
export function splitSections(lines: Line[], warn: Warn): { epics: EpicsSection[]; stories: EpicsSection[] } {
  const epics: EpicsSection[] = [];
  const stories: EpicsSection[] = [];
  let epic: EpicsSection | undefined;
  let openStories: EpicsSection[] = [];
  const levelOf = ({ heading }: EpicsSection) => heading.level ?? BOLD_LEVEL;
  const outlasts = (section: EpicsSection, line: Line) => levelOf(section) < (line.level ?? BOLD_LEVEL);

  for (const line of lines) {
    const isHeading = Boolean(line.level) || isBoldLine(line);
    const story = isHeading ? storyAt(line) : undefined;
    if (line.level || story) openStories = openStories.filter((open) => outlasts(open, line));
    if (line.level && epic && !outlasts(epic, line)) epic = undefined;
    const newEpic = isHeading ? sectionAt(line, leadingEpicId(after(EPIC_WORD, line) ?? '')) : undefined;

    if (story) {
      story.partOf = openStories.findLast(({ id }) => story.id.replace(/[a-z]$/, '') === id && story.id !== id)?.id;
      if (!isTakenOut(story)) stories.push(story);
      openStories.push(story);
    } else if (openStories.length) {
      openStories.at(-1)?.body.push(line);
    } else if (newEpic) {
      epic = newEpic;
      epics.push(epic);
    } else epic?.body.push(line);

    const isStoryDetail = openStories.length > 0 && !STORY_WORD.test(line.text);
    if (isHeading && !story && !newEpic && !isStoryDetail && looksLikeStory(line, epic)) {
      const message = `"${line.text}" is not read as a story`;
      const hint = 'Give it a heading such as "### Story 1.2: Title".';
      warn({ code: 'unread-story', file: line.file, line: line.line, message, hint });
    }
  }
  return { epics, stories };
}
