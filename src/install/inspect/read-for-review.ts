import type { Content } from '../../files/content.js';
import { hashFile } from '../../files/content.js';
import { ignoreWarnings } from '../../files/errors.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { isFile, listFolder } from '../../files/probe.js';
import { readFrontMatterText } from '../../files/read-text.js';
import { CUSTOM } from '../../project/layout.js';
import { copiesOf, fileIn } from '../../project/lock/copies.js';
import type { Lock } from '../../project/lock/lock.js';
import { UNKNOWN_SOURCE } from '../../project/lock/lock.js';
import { locate } from '../../project/place.js';
import { parseSource } from '../../sources/parse-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { PlannedInstall } from '../report/planned-install.js';
import type { Review } from '../report/review.js';
import type { Header } from '../report/review-run.js';
import { reviewRun } from '../report/review-run.js';
import { isScript } from './is-script.js';

/** The page has been read as a skill before, so it is text. */
function headerIn({ from, text }: Pick<Content, 'from' | 'text'> = {}): Header | undefined {
  return headerOf(text ?? (from && readFrontMatterText(from, ignoreWarnings)));
}

/** A skill's front matter as the lock had it: from an unedited copy, else from its source's history. */
async function formerHeader(skill: string, before: Lock, pool: SourcePool): Promise<Header | undefined> {
  const module = before.modules.find(({ skills }) => skills.includes(skill));
  if (!module) return undefined;
  for (const name of copiesOf(before, skill).map((copy) => fileIn(copy, 'SKILL.md'))) {
    const from = locate(pool.place, name);
    if (isFile(from) && hashFile(from).hash === before.files[name]) return headerIn({ from });
  }
  for (const origin of [...(module.extensions ?? []).toReversed(), module]) {
    if (origin.source === UNKNOWN_SOURCE) continue;
    const old = await pool.openRevision(parseSource(origin.source, pool.place.root), origin, origin.channel);
    for (const offered of old?.modules ?? []) {
      const found = pool.load(offered).skills.find(({ name }) => name === skill);
      if (found) return headerIn(found.files.get('SKILL.md'));
    }
  }
  return undefined;
}

/** The review of a planned run. It reads the old files, and so runs before the plan is applied. */
export function readReview(planned: PlannedInstall, pool: SourcePool): Promise<Review> {
  return reviewRun(planned, {
    headerIn,
    formerHeader: (skill, before) => formerHeader(skill, before, pool),
    isScript,
    overrides: listFolder(locate(pool.place, CUSTOM)).map(({ name }) => name),
  });
}
