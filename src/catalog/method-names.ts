import path from 'node:path';
import { ignoreWarnings } from '../files/errors.js';
import { globFiles } from '../files/glob.js';
import { compareText } from '../files/paths.js';
import { readText } from '../files/read-text.js';

interface OtherNames {
  /** Tried in order, until one matches. Each starts at the same folder as our name. */
  globs: string[];
  /** Each run writes a new dated file that replaces the one before. */
  isSuperseded?: true;
}

/** What the releases of bmad-method call the documents of our library. */
const METHOD_NAMES = new Map<string, OtherNames>(
  Object.entries({
    'prd.md': { globs: ['prds/*/prd.md', '{prd-*,*-prd}.md'] },
    'architecture.md': { globs: ['{architecture/*/,}architecture-spine.md', 'architecture-*.md'] },
    'epics.md': { globs: ['epics/*/epics.md', '{epics-*,*-epics,epic-[0-9]*}.md'] },
    'ux-design.md': {
      globs: ['ux-design-specification{,/*}.md', 'ux-designs/*/{design,experience}.md', 'ux-{design-,}spec*.md'],
    },
    'readiness-report.md': { globs: ['implementation-readiness*.md'], isSuperseded: true },
    'product-brief.md': { globs: ['briefs/*/brief.md', 'product-brief-*.md'] },
    'prfaq.md': { globs: ['prfaq-*.md'] },
    'prd-validation.md': { globs: ['{prd-validation-*,validation-report*,prds/*/validation-report*}.md'] },
    'research/market-*.md': { globs: ['research/market-*/research.md'] },
    'research/domain-*.md': { globs: ['research/domain-*/research.md'] },
    'research/technical-*.md': { globs: ['research/technical-*/research.md'] },
    'research/*.md': { globs: ['research/*/research.md'] },
    'change-proposals/*.md': { globs: ['sprint-change-proposal*.md'] },
    'retrospectives/epic-*.md': { globs: ['epic-*-retro*.md'] },
  }),
);

/** The help rows of bmad-method describe their outputs in words. These are the documents that the words mean. */
export const DESCRIBED_DOCUMENTS = new Map<string, string[]>(
  Object.entries({
    prd: ['prd.md', 'prd/index.md'],
    architecture: ['architecture.md', 'architecture/index.md'],
    'epics and stories': ['epics.md', 'epics/index.md'],
    'ux design': ['ux-design.md', 'ux-design/index.md'],
    'readiness report': ['readiness-report.md'],
    'product brief': ['product-brief.md'],
    'prd validation report': ['prd-validation.md'],
    'sprint status': ['sprint-status.yaml'],
    'change proposal': ['change-proposals/*.md'],
    retrospective: ['retrospectives/epic-*.md'],
  }),
);

/** A file with one of these in its name is about a document, and is not that document. */
const ABOUT = /validation|review|checklist|template|distillate|proposal|retro|summary/gi;

const dateIn = (file: string): string => file.match(/\d{4}-\d\d-\d\d/g)?.at(-1) ?? '';

/** The files in `folder` that bmad-method wrote in place of our `name`, oldest first. */
export function methodFiles(folder: string, name: string): string[] {
  const { globs = [], isSuperseded } = METHOD_NAMES.get(name.toLowerCase()) ?? {};
  const dateOf = (file: string) => dateIn(path.relative(folder, file));
  for (const glob of globs) {
    const isAbout = (file: string) =>
      path
        .basename(file)
        .match(ABOUT)
        ?.some((word) => !`${name} ${glob}`.includes(word.toLowerCase()));
    const files = globFiles(folder, [glob])
      .filter((file) => glob.includes('/') || !isAbout(file))
      .sort((a, b) => compareText(dateOf(a), dateOf(b)));
    if (files.length) return isSuperseded ? files.slice(-1) : files;
  }
  return [];
}

/** bmad-method's readiness report has its verdict in the text, where ours has `status: blocked`. */
export function saysNotReady(file: string): boolean {
  if (!/^implementation-readiness.*\.md$/i.test(path.basename(file))) return false;
  const verdicts = readText(file, ignoreWarnings).matchAll(/overall readiness(?: status)?[^\p{L}]{0,40}(.*)/giu);
  return /^(not ready|needs work)/i.test([...verdicts].at(-1)?.[1] ?? '');
}
