import path from 'node:path';
import { suggest } from '../../../files/text/nearest.js';
import { type Capability, MANIFEST_FILES, parseManifest } from '../../read-manifest.js';
import { readMenu } from '../../read-menu.js';
import { matchLines } from '../../read-prose.js';
import type { Subject } from '../read-subject.js';
import type { Surroundings } from '../read-surroundings.js';
import type { Reader } from '../report-diagnostics.js';
import type { LintReporter, Position } from '../rules.js';

/** The capabilities that a skill's manifest lists, where it has one. */
export function readCapabilities({ texts, at }: Subject, { attempt }: Reader): Capability[] {
  return MANIFEST_FILES.flatMap((name) => {
    const text = texts.get(name);
    return (text && attempt(() => parseManifest(text, at(name).file))) || [];
  });
}

/** Reports a skill that is named but not at hand: under `rule` if it should be, else as a note. */
export function checkSkillExists(
  skill: string,
  { rule, place }: { rule: 'menu-skill-missing' | 'row-without-skill'; place: Position },
  { skills, mayBeElsewhere }: Surroundings,
  report: LintReporter,
): void {
  if (skills.has(skill)) return;
  if (mayBeElsewhere(skill)) {
    report(
      'skill-elsewhere',
      place,
      `${skill} has to come from another module`,
      'Check that it is installed with this one.',
    );
  } else {
    const otherwise = 'Add the skill, remove this entry, or list its module under dependencies in module.yaml.';
    report(rule, place, `there is no skill called "${skill}"`, suggest(skill, skills, otherwise));
  }
}

export function checkMenu(subject: Subject, surroundings: Surroundings, report: LintReporter): void {
  const seen = new Set<string>();
  for (const [index, { code, skill, prompt, hidden }] of readMenu(subject.defaults).entries()) {
    const place = subject.atDefault(['agent', 'menu', index]);
    const invalid = (issue: string, fix: string) => report('menu-item-invalid', place, issue, fix);
    if (!code) invalid('this menu item has no code, so no override can replace any item', 'Give it a short code.');
    else if (seen.has(code.toUpperCase())) invalid(`two menu items have the code ${code}`, 'Give each its own code.');
    seen.add(code.toUpperCase());
    if (hidden) continue;
    if (!skill === !prompt) {
      invalid(
        `this menu item has ${skill ? 'both a skill and' : 'neither a skill nor'} a prompt`,
        'Give it exactly one.',
      );
    } else if (skill) {
      checkSkillExists(skill, { rule: 'menu-skill-missing', place }, surroundings, report);
    }
  }
}

/** The codes that the skill itself offers: in its menu, in a table or list in SKILL.md, or in a prompt file. */
function offeredCodes(subject: Subject): Map<string, Position> {
  const shown = matchLines(
    subject.instructions.get('SKILL.md') ?? [],
    /^\W{0,6}\[([A-Z]{2,3})\](?!\()|^\| *\**([A-Z]{2,3})\** *\|/g,
  );
  const codes = new Map(
    [...shown].map(([match, line]) => [match[1] ?? match[2] ?? '', subject.at('SKILL.md', line.number)]),
  );
  for (const [index, { code }] of readMenu(subject.defaults).entries()) {
    codes.set(code, subject.atDefault(['agent', 'menu', index]));
  }
  return codes;
}

export function checkManifest(subject: Subject, capabilities: Capability[], report: LintReporter): void {
  const coded = capabilities.filter(({ code }) => code);
  const offered = offeredCodes(subject);
  const mismatch = (place: Position, issue: string) =>
    report(
      'manifest-menu-mismatch',
      place,
      issue,
      'Use the same codes in the manifest, the menu and the prompt files.',
    );
  for (const capability of capabilities) {
    const { name, code, prompt, place } = capability;
    const promptFile = path.posix.normalize(prompt);
    if (/^\S+\.\w+$/.test(prompt) && !subject.texts.has(promptFile)) {
      const issue = `the prompt file of "${name}", ${prompt}, does not exist`;
      report('manifest-prompt-missing', place, issue, 'Add the file, or correct the path.');
    }
    if (!code) continue;
    if (coded.find((other) => other.code === code) !== capability) {
      report(
        'manifest-code-duplicate',
        place,
        `two capabilities have the menu code ${code}`,
        'Give each its own code.',
      );
    }
    const own = /^menu-code: *['"]?(\w+)/m.exec(subject.texts.get(promptFile) ?? '')?.[1];
    if (own && own !== code) mismatch(place, `"${name}" has the code ${code} here and ${own} in ${prompt}`);
    if (offered.size && !offered.has(code)) mismatch(place, `the skill's menu lacks the code ${code} of "${name}"`);
  }
  for (const [code, place] of coded.length ? offered : []) {
    if (!coded.some((capability) => capability.code === code)) mismatch(place, `the manifest lacks the code ${code}`);
  }
}
