import type { Diagnostic } from '../../../files/errors.js';
import { listFolder } from '../../../files/probe.js';
import { CUSTOM } from '../../../project/layout.js';
import { locate, type Place } from '../../../project/place.js';

/** The skills of bmad-method 6.4 to 6.12 that BMAD-METHOD 7 lacks, and gives no new name. */
const RETIRED = `agent-tech-writer check-implementation-readiness checkpoint-preview create-architecture
  create-epics-and-stories create-prd create-story dev-auto dev-story distillator document-project domain-research
  edit-prd editorial-review editorial-review-prose editorial-review-structure generate-project-context index-docs
  investigate market-research quick-dev review-adversarial-general review-edge-case-hunter review-verification-gap
  shard-doc sprint-planning sprint-status technical-research validate-prd`
  .split(/\s+/)
  .map((name) => `bmad-${name}`);

/** A takeover ends with the way to version 7, so it must say what that would cost this team. */
export function noteRetiredOverrides(place: Place): Diagnostic[] {
  const overridden = listFolder(locate(place, CUSTOM)).map(({ name }) => name.replace(/(\.user)?(\.toml)?$/, ''));
  const names = RETIRED.filter((name) => overridden.includes(name));
  if (!names.length) return [];
  return [
    {
      code: 'retired-in-7',
      message: `version 7 retires skills that you customize, so after a move their overrides would do nothing: ${names.join(', ')}`,
      hint: 'Nothing changes until you move. `bmad add bmad-code-org/BMAD-METHOD --dry-run` shows what would go.',
    },
  ];
}
