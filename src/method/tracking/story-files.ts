import path from 'node:path';
import { globFiles } from '../../files/glob.js';
import { isInside } from '../../files/paths.js';
import { isFile, isFolder } from '../../files/probe.js';
import { leadingStoryId, normalId } from './ids.js';
import type { Sprint } from './sprint-file.js';
import type { TrackedProject } from './tracked-project.js';

const ABOUT_A_STORY = /(^|[-_.])(review|validation|context|checklist|atdd|report|summary)([-_.]|$)/i;
const RETROSPECTIVE = /^(.*)[-_]retro(?:spective)?(?:[-_].*)?$/;

const fileName = (key: string): string => key.replace(/[\\/]/g, '-');

/** bmad-method's file says where its stories are. After a move that may be out of date, so the folder has to exist. */
function storyLocation({ root, implementation }: TrackedProject, { text }: Sprint): string {
  const [, written] = /^story_location: *["']?(?:\{project-root\}\/)?([^"'#\n]+)/m.exec(text) ?? [];
  const folder = written && path.resolve(root, written.trim());
  return folder && folder !== root && isInside(root, folder) && isFolder(folder) ? folder : implementation;
}

/** Where each story and retrospective is written, under our name or bmad-method's, or else where it will be. */
export function locateStoryFiles(project: TrackedProject, sprint: Sprint) {
  const { implementation } = project;
  const location = storyLocation(project, sprint);
  const paths = [...new Set([implementation, location])].flatMap((one) =>
    globFiles(one, ['{,stories/,retrospectives/,epic-*/}*.md']),
  );
  const files = paths.map((file) => {
    const name = path.parse(file).name.toLowerCase();
    return { file, name, id: leadingStoryId(name.replace(/^spec-/, ''))?.id };
  });
  const byName = new Map(files.map(({ name, file }) => [name, file]));
  const keys = new Set(sprint.entries.map(({ key }) => key?.toLowerCase()));
  // A row is renamed more easily than its file, so the id alone finds a file that no other row names.
  const loose = files.filter(({ name }) => !keys.has(name) && !ABOUT_A_STORY.test(name));
  const byId = new Map(loose.toReversed().map(({ id, file }) => [id, file]));
  const [sibling] = [...keys].flatMap((key) => byName.get(key ?? '') ?? []);
  const folder = sibling && path.basename(path.dirname(sibling)) === 'stories' ? path.dirname(sibling) : location;

  function story(id: string, key: string | undefined): string {
    const ours = path.join(implementation, 'stories', `story-${fileName(id)}.md`);
    if (isFile(ours)) return ours;
    const found = byName.get(key?.toLowerCase() ?? '') ?? byId.get(id);
    return found ?? (sprint.hasOwnSet || !key ? ours : path.join(folder, `${fileName(key)}.md`));
  }

  function retrospective(epic: string): string {
    const ours = path.join(implementation, 'retrospectives', `epic-${epic}.md`);
    const titles = [`epic-${epic}`, sprint.epicRows.get(epic)?.own?.key ?? []].flat().map(normalId);
    const isIts = (name: string) => titles.includes(normalId(RETROSPECTIVE.exec(name)?.[1] ?? ''));
    return isFile(ours) ? ours : (files.findLast(({ name }) => isIts(name))?.file ?? ours);
  }

  return { story, retrospective };
}
