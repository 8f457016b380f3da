import path from 'node:path';
import { BmadError } from '../../../files/errors.js';
import { relativePath } from '../../../files/paths.js';
import { listSome } from '../../../files/text/list-some.js';
import { epicOf, requirementIdsIn } from '../ids.js';
import { COVERS } from '../labels.js';
import { otherEpicFiles } from '../other-epics.js';
import { type Epics, type PlannedStory, readEpics, refuseDuplicates, requireStories } from '../read-epics.js';
import { readLines } from '../read-lines.js';
import { readSprint } from '../sprint-file.js';
import { isClosed, type Status } from '../statuses.js';
import { requireDocument, type TrackedProject } from '../tracked-project.js';
import {
  groupOf,
  type RequirementLine,
  type RequirementState,
  readRequirements,
  stateOf,
} from './read-requirements.js';

export interface Mention {
  file: string;
  line: number;
}

export interface CoveredRequirement extends Mention {
  id: string;
  text: string;
  state: RequirementState;
  stories: string[];
  /** The epics that claim it as a whole, if any do. */
  epics?: string[];
}

export interface Coverage {
  status: 'pass' | 'fail';
  /** Each document that was read: a file, or the folder of its shards. `cited` counts distinct ids. */
  checked: { prd: string; epics?: string; also: { file: string; cited: number }[] };
  requirements: CoveredRequirement[];
  /** Active requirements that neither a story nor an epic covers. */
  uncovered: string[];
  /** Ids that are cited and that the PRD does not define. */
  unknown: (Mention & { id: string })[];
  /** Second definitions of an id. */
  duplicates: (Mention & { id: string })[];
  /** Withdrawn requirements that a story still covers. */
  stale: string[];
  /** Stories that cover no requirement. Groundwork may be one, so this does not fail. */
  untraced: string[];
}

export interface CoverageRequest {
  prd?: string;
  epics?: string;
  /** Check the ids alone, for a plan that has no stories yet. */
  idsOnly?: boolean;
  /** More documents whose cited ids must exist. */
  also?: string[];
}

function readPrd(project: TrackedProject, given: string | undefined) {
  const files = requireDocument(project, 'prd', given);
  const lines = files.flatMap((file) => readLines(file, project.warn));
  const read = readRequirements(lines);
  if (read.defined.size) return { files, lines, ...read };
  const hint = 'Start each requirement with its id, as in "- FR1: …" or "- NFR1: …".';
  throw new BmadError({ code: 'no-requirements', file: files[0], message: 'no requirement was found', hint });
}

function readPlan(project: TrackedProject, { idsOnly, epics: given }: CoverageRequest) {
  if (idsOnly) return { files: [], epics: readEpics([], project.warn), statuses: new Map<string, Status>() };
  const { entries, namedEpics } = readSprint(project, given);
  const files = requireDocument(project, 'epics', namedEpics);
  const epics = requireStories(readEpics(files, project.warn), files);
  refuseDuplicates(epics, entries, project.warn);
  return { files, epics, statuses: new Map(entries.map(({ id, status }) => [id, status])) };
}

/**
 * An epic's own claims count where its stories leave it to the epic, as bmad-method's do. Where each story says what it
 * covers, a requirement that only the epic names is a gap.
 */
function claimsThatCount({ claims, stories, titles }: Epics, live: PlannedStory[]): Map<string, Set<string>> {
  const storiesOf = (some: PlannedStory[], epic: string) => some.filter(({ id }) => epicOf(id) === epic);
  const counts = (epic: string) =>
    storiesOf(stories, epic).length ? storiesOf(live, epic).some((story) => !story.statesCovers) : titles.has(epic);
  return new Map([...claims].filter(([epic]) => counts(epic)));
}

function warnOfDeferred({ warn }: TrackedProject, open: PlannedStory[], defined: Map<string, RequirementLine>): void {
  for (const { id, file, line, covers } of open) {
    for (const deferred of covers.filter((one) => stateOf(defined.get(one)?.text ?? '') === 'deferred')) {
      const message = `story ${id} covers ${deferred}, which is deferred`;
      const hint = 'Take it off the story, or bring it back in the PRD.';
      warn({ code: 'covers-deferred', file, line, message, hint });
    }
  }
}

function warnOfUnreadEpics(project: TrackedProject, files: string[]): void {
  const others = otherEpicFiles(project, files).map((file) => path.basename(file));
  if (!others.length) return;
  const named = listSome(others, 3);
  const hint = 'They may have requirements of their own. --epics names one, or a folder.';
  project.warn({ code: 'other-epics', message: `these documents were not read: ${named}`, hint });
}

/** Holds the requirement ids of the PRD against the stories and epics. */
export function checkCoverage(project: TrackedProject, request: CoverageRequest): Coverage {
  const { root, warn } = project;
  const place = ({ file, line }: Mention): Mention => ({ file: relativePath(root, file), line });
  const documentOf = ([first, second]: string[]) => first && relativePath(root, second ? path.dirname(first) : first);
  const prd = readPrd(project, request.prd);
  const { files, epics, statuses } = readPlan(project, request);
  const live = epics.stories.filter(({ id }) => statuses.get(id) !== 'dropped');
  const claims = claimsThatCount(epics, live);
  warnOfDeferred(
    project,
    live.filter(({ id }) => !isClosed(statuses.get(id) ?? 'backlog')),
    prd.defined,
  );

  const requirements = [...prd.defined.values()]
    .filter(({ id }) => !prd.groups.has(id))
    .map((found): CoveredRequirement => {
      const names = prd.groups.has(groupOf(found.id)) ? [found.id, groupOf(found.id)] : [found.id];
      const byEpics = [...claims].filter(([, ids]) => names.some((name) => ids.has(name))).map(([epic]) => epic);
      return {
        id: found.id,
        text: found.rest.replace(/^[\s:.|–—-]+/, '').replace(/ ?\|$/, ''),
        state: stateOf(found.text),
        ...place(found),
        stories: live.filter(({ covers }) => names.some((name) => covers.includes(name))).map(({ id }) => id),
        ...(byEpics.length > 0 && { epics: byEpics }),
      };
    });
  const also = (request.also ?? []).map((file) => ({ file, lines: readLines(file, warn) }));
  const citing = [...prd.lines, ...epics.lines, ...also.flatMap(({ lines }) => lines)];
  const ids = (test: (requirement: CoveredRequirement) => boolean) => requirements.filter(test).map(({ id }) => id);
  const findings = {
    uncovered: ids((one) => !request.idsOnly && one.state === 'active' && !one.stories.length && !one.epics),
    unknown: citing.flatMap((line) =>
      requirementIdsIn(line.text, COVERS.test(line.text))
        .filter(({ id, implied }) => !implied && !prd.defined.has(id))
        .map(({ id }) => ({ id, ...place(line) })),
    ),
    duplicates: prd.duplicates.map((found) => ({ id: found.id, ...place(found) })),
    stale: ids(({ state, stories }) => state === 'withdrawn' && stories.length > 0),
  };
  if (findings.uncovered.length && !request.epics) warnOfUnreadEpics(project, files);
  const cited = also.map(({ file, lines }) => ({
    file: relativePath(root, path.resolve(file)),
    cited: new Set(lines.flatMap(({ text }) => requirementIdsIn(text).map(({ id }) => id))).size,
  }));
  return {
    status: Object.values(findings).some((list) => list.length) ? 'fail' : 'pass',
    checked: { prd: documentOf(prd.files) ?? '', epics: documentOf(files), also: cited },
    requirements,
    ...findings,
    untraced: live.filter(({ id, covers }) => !covers.length && !claims.has(epicOf(id))).map(({ id }) => id),
  };
}
