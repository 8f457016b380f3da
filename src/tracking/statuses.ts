export const STATUSES = [
  'backlog',
  'drafted',
  'ready-for-dev',
  'in-progress',
  'review',
  'done',
  'blocked',
  'dropped',
] as const;

export type Status = (typeof STATUSES)[number];

const MOVES: Record<Exclude<Status, 'blocked'>, Status[]> = {
  backlog: ['drafted', 'blocked', 'dropped'],
  drafted: ['ready-for-dev', 'backlog', 'blocked', 'dropped'],
  'ready-for-dev': ['in-progress', 'drafted', 'blocked', 'dropped'],
  'in-progress': ['review', 'ready-for-dev', 'drafted', 'blocked', 'dropped'],
  review: ['done', 'in-progress', 'blocked', 'dropped'],
  done: ['in-progress'],
  dropped: ['backlog'],
};

/** A blocked story goes back to where it was, or earlier, so that blocking is no way round approval or review. */
export function legalMoves(from: Status, blockedFrom: Status = 'review'): Status[] {
  if (from !== 'blocked') return MOVES[from];
  const last = Math.min(STATUSES.indexOf(blockedFrom), STATUSES.indexOf('review'));
  return [...STATUSES.slice(0, last + 1).reverse(), 'dropped'];
}

/** The skill that takes a story on from each status. Work that is nearest to done comes first. */
export const SKILL_FOR = new Map<Status, string>([
  ['review', 'bmad-code-review'],
  ['in-progress', 'bmad-dev-story'],
  ['ready-for-dev', 'bmad-dev-story'],
  ['drafted', 'bmad-create-story'],
  ['backlog', 'bmad-create-story'],
]);

export const isClosed = (status: Status): boolean => status === 'done' || status === 'dropped';

/** Takes `In Progress` and `in_progress` too. */
export function parseStatus(text: string): Status | undefined {
  const name = text
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, '-');
  return STATUSES.find((status) => status === name);
}
