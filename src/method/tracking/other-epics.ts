import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { globFiles } from '../../files/glob.js';
import { epicOf } from './ids.js';
import { type Epics, type PlannedStory, readEpics } from './read-epics.js';
import type { Sprint } from './sprint-file.js';
import type { TrackedProject } from './tracked-project.js';

/** The documents that teams write for later epics, such as `epic-10.md` and `epics-phase-2.md`. */
export function otherEpicFiles({ planning }: TrackedProject, main: readonly string[]): string[] {
  const isAboutEpics = (file: string) => /(proposal|retro|review|validation)[^\\/]*$/i.test(file);
  return globFiles(planning, ['{,*-}epic*.md']).filter((file) => !main.includes(file) && !isAboutEpics(file));
}

function readIfText(file: string): Epics | [] {
  try {
    return readEpics([file], ignoreWarnings);
  } catch (error) {
    if (error instanceof BmadError) return [];
    throw error;
  }
}

const wordsOf = (title: string): string[] => title.toLowerCase().match(/[\p{L}\d]{3,}/gu) ?? [];

/**
 * The stories and epic titles that describe the sprint. A row of bmad-method that the epics lack is looked up in the
 * other documents. Those may plan another product with the same numbers, so the title has to fit the row too.
 */
export function describeSprint(project: TrackedProject, sprint: Sprint) {
  const { stories, split, titles: own } = sprint.epics();
  const planned = new Map<string, PlannedStory>([...split, ...stories].map((story) => [story.id, story]));
  const titles = new Map(own);
  const lacking = new Map(sprint.entries.filter(({ id, key }) => key && !planned.has(id)).map((one) => [one.id, one]));
  const bestFit = new Map<string, number>();
  for (const other of lacking.size ? otherEpicFiles(project, sprint.epicFiles()).flatMap(readIfText) : []) {
    for (const story of other.stories.filter(({ id }) => lacking.has(id))) {
      const slug = wordsOf(lacking.get(story.id)?.title ?? '');
      const fit = wordsOf(story.title).filter((word) => slug.includes(word)).length;
      if (fit <= (bestFit.get(story.id) ?? 0)) continue;
      bestFit.set(story.id, fit);
      planned.set(story.id, story);
      const epic = epicOf(story.id);
      if (!own.get(epic)) titles.set(epic, other.titles.get(epic) ?? '');
    }
  }
  return { planned, titles };
}
