import type { Content } from '../../files/content.js';
import { exactText } from '../../files/content.js';
import { ignoreWarnings } from '../../files/errors.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { listFolder } from '../../files/probe.js';
import { readFrontMatterText } from '../../files/read-text.js';
import { CUSTOM } from '../../project/layout.js';
import { locate } from '../../project/place.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { PlannedInstall } from '../report/planned-install.js';
import type { Review } from '../report/review.js';
import { reviewRun } from '../report/review-run.js';
import type { Header } from '../report/review-skills.js';
import { isScript } from './is-script.js';
import { FormerSkills } from './read-former.js';
import { readHistory } from './read-history.js';

/** The page has been read as a skill before, so it is text. */
function headerIn({ from, text }: Pick<Content, 'from' | 'text'> = {}): Header | undefined {
  return headerOf(text ?? (from && readFrontMatterText(from, ignoreWarnings)));
}

/** The review of a planned run. It reads the old files, and so runs before the plan is applied. */
export async function readReview(planned: PlannedInstall, pool: SourcePool): Promise<Review> {
  const before = planned.before.lock ?? { ...planned.lock, modules: [], files: {} };
  const former = new FormerSkills(before, pool);
  return reviewRun(planned, before, {
    headerIn,
    textOf: (content) => exactText(content),
    formerFile: (skill, file) => former.file(skill, file),
    formerSource: (skill) => former.source(skill),
    history: planned.takenOver ? [] : await readHistory(before, planned.lock, pool),
    isScript,
    overrides: listFolder(locate(pool.place, CUSTOM)).map(({ name }) => name),
  });
}
