import { BmadError } from '../files/errors.js';
import { relativePath } from '../files/paths.js';
import { leadingRequirementId, requirementIdsIn } from './ids.js';
import { readEpics, requireStories } from './read-epics.js';
import { type Line, readLines } from './read-lines.js';
import { readSprint } from './sprint-file.js';
import { isClosed } from './statuses.js';
import { requireDocument, type TrackedProject } from './tracked-project.js';

interface Mention {
  file: string;
  line: number;
}

export interface Requirement extends Mention {
  id: string;
  text: string;
  state: 'active' | 'deferred' | 'withdrawn';
  stories: string[];
}

export interface Coverage {
  status: 'pass' | 'fail';
  requirements: Requirement[];
  /** Active requirements that no story covers. */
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

function stateOf(text: string): Requirement['state'] {
  if (text.startsWith('~~') || /[([]withdrawn\b/i.test(text)) return 'withdrawn';
  return /[([]deferred\b/i.test(text) ? 'deferred' : 'active';
}

function readRequirements(lines: Line[]) {
  const candidates = lines.flatMap((line) => {
    const start = leadingRequirementId(line.text);
    if (!start) return [];
    const isStated = /^ ?(\([^)]*\) ?|\[[^\]]*\] ?)?(:|[.–—-] )/.test(start.rest);
    const isEntry = line.level !== undefined || /^\s*([-*+|]|\d+[.)])/.test(line.raw);
    return isStated || (isEntry && !/^ ?(,|[-–]\w|and |to )/.test(start.rest)) ? { ...line, ...start, isStated } : [];
  });
  // "FR1: …" defines. A table row or heading that starts with the id does so only where nothing else does.
  const defined = new Map<string, (typeof candidates)[number]>();
  const duplicates: typeof candidates = [];
  for (const candidate of candidates) {
    const first = defined.get(candidate.id);
    if (!first || (candidate.isStated && !first.isStated)) defined.set(candidate.id, candidate);
    else if (candidate.isStated) duplicates.push(candidate);
  }
  return { defined, duplicates };
}

/** Holds the requirement ids of the PRD against the stories. */
export function checkCoverage(project: TrackedProject, request: CoverageRequest): Coverage {
  const { root, warn } = project;
  const place = ({ file, line }: Mention): Mention => ({ file: relativePath(root, file), line });
  const prdFiles = requireDocument(project, 'prd', request.prd);
  const prd = prdFiles.flatMap((file) => readLines(file, warn));
  const { defined, duplicates } = readRequirements(prd);
  if (!defined.size) {
    const hint = 'Start each requirement with its id, as in "- FR1: …" or "- NFR1: …".';
    throw new BmadError({ code: 'no-requirements', file: prdFiles[0], message: 'no requirement was found', hint });
  }
  const epicFiles = request.idsOnly ? [] : requireDocument(project, 'epics', request.epics);
  const epics = readEpics(epicFiles, warn);
  if (!request.idsOnly) requireStories(epics, epicFiles);
  const statuses = new Map(request.idsOnly ? [] : readSprint(project).entries.map(({ id, status }) => [id, status]));
  const live = epics.stories.filter(({ id }) => statuses.get(id) !== 'dropped');
  for (const { id, file, line, covers } of live.filter(({ id }) => !isClosed(statuses.get(id) ?? 'backlog'))) {
    for (const deferred of covers.filter((one) => stateOf(defined.get(one)?.text ?? '') === 'deferred')) {
      const message = `story ${id} covers ${deferred}, which is deferred`;
      warn({
        code: 'covers-deferred',
        file,
        line,
        message,
        hint: 'Take it off the story, or bring it back in the PRD.',
      });
    }
  }

  const requirements = [...defined.values()].map(
    (found): Requirement => ({
      id: found.id,
      text: found.rest.replace(/^[\s:.|–—-]+/, '').replace(/ ?\|$/, ''),
      state: stateOf(found.text),
      ...place(found),
      stories: live.filter(({ covers }) => covers.includes(found.id)).map(({ id }) => id),
    }),
  );
  const citing = [...prd, ...epics.lines, ...(request.also ?? []).flatMap((file) => readLines(file, warn))];
  const ids = (test: (requirement: Requirement) => boolean) => requirements.filter(test).map(({ id }) => id);
  const findings = {
    uncovered: ids(({ state, stories }) => !request.idsOnly && state === 'active' && !stories.length),
    unknown: citing.flatMap((line) =>
      requirementIdsIn(line.text)
        .filter(({ id, implied }) => !implied && !defined.has(id))
        .map(({ id }) => ({ id, ...place(line) })),
    ),
    duplicates: duplicates.map((found) => ({ id: found.id, ...place(found) })),
    stale: ids(({ state, stories }) => state === 'withdrawn' && stories.length > 0),
  };
  return {
    status: Object.values(findings).some((list) => list.length) ? 'fail' : 'pass',
    requirements,
    ...findings,
    untraced: live.filter(({ covers }) => !covers.length).map(({ id }) => id),
  };
}
