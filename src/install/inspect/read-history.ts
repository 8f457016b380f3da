import { groupBy } from '../../files/values.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import { parseSource } from '../../sources/parse-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Review } from '../report/review.js';

const MOST_SUBJECTS = 15;

/** Plain skills are only their folders. A module has files around them too. */
const foldersOf = ({ derived, skills, bySkill }: LockedModule): string[] =>
  derived ? skills.map((skill) => bySkill?.[skill]?.path ?? '.') : ['.'];

/** What happened in each repository from which a run takes another commit. */
export async function readHistory(before: Lock, after: Lock, pool: SourcePool): Promise<Review['history']> {
  const moves = after.modules.flatMap((now) => {
    const old = before.modules.find(({ code }) => code === now.code);
    const isMove = old?.resolved && now.resolved && old.resolved !== now.resolved;
    return isMove ? { label: now.source, from: old.resolved as string, to: now.resolved as string, old, now } : [];
  });
  const ranges = groupBy(moves, ({ label, from, to }) => [label, from, to].join(' '));
  const histories = [...ranges.values()].map(async (alike): Promise<Review['history']> => {
    const [{ label, from, to, old }] = alike as [(typeof moves)[number]];
    const [source, earlier] = [label, old.source].map((address) => parseSource(address, pool.place.root));
    if (!source?.hasCommits || source.location !== earlier?.location) return [];
    const folders = [...new Set(alike.flatMap((move) => [move.old, move.now].flatMap(foldersOf)))];
    const { subjects = [], page = null } = await pool.listCommits(source, {
      from,
      to,
      folders,
      limit: MOST_SUBJECTS + 1,
    });
    const hasMore = subjects.length > MOST_SUBJECTS;
    return [{ source: label, from, to, subjects: subjects.slice(0, MOST_SUBJECTS), hasMore, compare: page }];
  });
  return (await Promise.all(histories)).flat();
}
