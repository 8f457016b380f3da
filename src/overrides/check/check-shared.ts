import type { Warn } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import { isTable } from '../../files/values.js';
import { isPersonalLayer, type Layer } from '../layers/layers.js';
import { APPLIES_TO, appliesTo, namesSkill, patternsOf, type SkillIdentity } from '../layers/shared-overrides.js';
import { SKILL_KEYS } from '../skill/skill-table.js';
import { checkSkillTable } from './check-skill-table.js';
import { type MistakeReporter, reporter, reportMisspelt } from './layer-check.js';
import { lookalike } from './lookalike.js';

const TABLES = ['skill', 'agent', 'workflow'];
const EXAMPLE = `${APPLIES_TO} = ["*"]`;

/** An installed skill, and whether its defaults have a table. */
export interface SharedTarget extends SkillIdentity {
  hasTable(name: string): boolean;
}

function checkPatterns(report: MistakeReporter, { table }: Layer): void {
  const written = [table.get(APPLIES_TO) ?? []].flat();
  const buried = [...table].find(([, value]) => isTable(value) && value.has(APPLIES_TO))?.[0];
  const isMisspelt = !table.has(APPLIES_TO) && [...table.keys()].some((key) => lookalike(key, [APPLIES_TO]));
  if (buried && !table.has(APPLIES_TO)) {
    const message = `${APPLIES_TO} stands below [${buried}], so this file applies to no skill`;
    report([buried, APPLIES_TO], 'bad-applies-to', message, 'Move it to the top of the file.');
  } else if (written.some((pattern) => typeof pattern !== 'string')) {
    report([APPLIES_TO], 'bad-applies-to', `${APPLIES_TO} is a list of names and patterns`, `Write it as ${EXAMPLE}.`);
  } else if (!isMisspelt && patternsOf(table).every((pattern) => pattern.startsWith('!'))) {
    const hint = written.length ? 'Add "*" to the list, from which a "!" takes away.' : `Start it with ${EXAMPLE}.`;
    report([APPLIES_TO], 'bad-applies-to', 'this file names no skill that it applies to', hint);
  }
}

function checkMatches(report: MistakeReporter, { table }: Layer, skills: readonly SharedTarget[]): void {
  const patterns = patternsOf(table);
  for (const [index, pattern] of patterns.entries()) {
    if (skills.some((skill) => namesSkill(pattern, skill))) continue;
    const names = skills.flatMap((skill) => (pattern.includes(':') ? `${skill.module()}:*` : skill.name));
    const hint = suggest(pattern.replace(/^!/, ''), new Set(names), '`bmad list` shows the skills and their modules.');
    const path = Array.isArray(table.get(APPLIES_TO)) ? [APPLIES_TO, index] : [APPLIES_TO];
    report(path, 'pattern-matches-nothing', `"${pattern}" matches no installed skill`, hint);
  }
  const matched = skills.filter((skill) => appliesTo(patterns, skill));
  for (const name of ['agent', 'workflow'].filter((key) => table.has(key) && matched.length)) {
    if (matched.some((skill) => skill.hasTable(name))) continue;
    const message = `nothing reads [${name}]: no skill that this file applies to has such values`;
    report([name], 'wrong-table', message, 'Use the [skill] table, which every skill takes.');
  }
}

/** The mistakes that a file of `_shared/` has by itself. Without `skills`, its patterns need not match any. */
export function checkShared(layer: Layer, skills: readonly SharedTarget[] | undefined, warn: Warn): void {
  const report = reporter(layer, warn);
  checkPatterns(report, layer);
  for (const [key, value] of layer.table) {
    if (key === 'skill') checkSkillTable(report, value, new Map(), isPersonalLayer(layer));
    if (key === APPLIES_TO || TABLES.includes(key)) continue;
    const meant = lookalike(key, [APPLIES_TO, ...TABLES]);
    const ofSkill = SKILL_KEYS.includes(key) ? key : lookalike(key, SKILL_KEYS);
    const hint = ofSkill
      ? `Write ${ofSkill}, below a line that says [skill].`
      : `A shared file has ${APPLIES_TO}, [skill], [agent] and [workflow].`;
    if (meant) reportMisspelt(report, [key], meant);
    else report([key], 'no-table-header', `nothing reads "${key}" here`, hint);
  }
  if (skills) checkMatches(report, layer, skills);
}
