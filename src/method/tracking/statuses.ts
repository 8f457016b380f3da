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

export const isBegun = (status: Status): boolean => ['in-progress', 'review', 'done'].includes(status);

/** Takes `In Progress` and `in_progress` too. */
export function parseStatus(text: string): Status | undefined {
  const name = text
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, '-');
  return STATUSES.find((status) => status === name);
}

/** The other words that teams write in bmad-method's file. */
const OTHER_WORDS: [Status, string][] = [
  ['backlog', 'todo to-do pending planned not-started new open'],
  ['drafted', 'draft'],
  ['ready-for-dev', 'ready approved ready-for-development'],
  ['in-progress', 'wip started doing in-development'],
  ['review', 'in-review code-review ready-for-review needs-review'],
  ['done', 'completed complete finished closed merged shipped released'],
  ['dropped', 'cancelled canceled skipped superseded obsolete removed descoped abandoned wont-do wontfix'],
];

/** Without a remark or a mark: `Done (2026-01-05)` and `✅ done` are `done`. */
const bareWord = (text: string): string =>
  (/\p{L}+(?:[ _-]\p{L}+)*/u.exec(text.normalize('NFKC').replace(/['’]/g, ''))?.[0] ?? '')
    .toLowerCase()
    .replace(/[ _]/g, '-');

export function understandStatus(text: string): Status | undefined {
  const word = bareWord(text);
  return parseStatus(word) ?? OTHER_WORDS.find(([, words]) => words.split(' ').includes(word))?.[0];
}

/** Put off, and not given up. It counts as blocked, but its epic can be finished without it. */
export const isDeferred = (text = ''): boolean => /^(deferred|postponed|parked|paused|on-hold)\b/.test(bareWord(text));
