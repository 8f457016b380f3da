import type { Diagnostic } from '../files/errors.js';
import { listSome } from '../files/text/list-some.js';
import { BMAD, isBelow, moduleView, UNMANAGED_FOLDERS } from '../project/layout.js';
import type { SkillPages } from './skill-pages.js';

/** A literal path of a script. One with a placeholder or a wildcard in it does not match. */
const SCRIPT = new RegExp(`(?<![\\w.-])${BMAD}(?:/[\\w.-]+)+\\.(?:py|sh|ps1|[cm]?js)(?![\\w/-]|\\.\\w)`, 'g');
const RUNNER = /\b(?:uvx?|python3?|py|node|bash|sh|pwsh|run|execute|call)\b/i;

/** A script counts as called where its line says how to run it. A mere mention is no call. */
function calledScripts(text: string): string[] {
  const lines = text.includes(`${BMAD}/`) ? text.split('\n') : [];
  return lines.flatMap((line) =>
    [...line.matchAll(SCRIPT)].flatMap(({ 0: name, index }) => (RUNNER.test(line.slice(0, index)) ? name : [])),
  );
}

const isUsersOwn = (name: string): boolean => UNMANAGED_FOLDERS.some((folder) => isBelow(`${BMAD}/${folder}`, name));

/** The scripts under `_bmad/` that skills call, and for which `isAccountedFor` is false. */
export function checkCalledScripts(
  skills: readonly SkillPages[],
  isAccountedFor: (name: string) => boolean,
): Diagnostic[] {
  const callers = new Map<string, string[]>();
  for (const { name, texts } of skills) {
    for (const script of new Set(texts.flatMap(calledScripts))) {
      callers.set(script, [...(callers.get(script) ?? []), name]);
    }
  }
  return [...callers]
    .filter(([script]) => !isUsersOwn(script) && !isAccountedFor(script))
    .map(([script, names]) => ({
      code: 'script-missing',
      file: script,
      message: `this script is missing, and is called by ${listSome(names, 3)}`,
      hint: 'Run `bmad update`. If it is still missing, `bmad add` the source that brings it, or remove those skills.',
    }));
}

/** Of the modules whose view the project lacks, those whose view some skill loads. */
export function checkLoadedViews(skills: readonly SkillPages[], codes: readonly string[]): Diagnostic[] {
  return codes.map(moduleView).flatMap((view) => {
    const names = skills.filter(({ texts }) => texts.some((text) => text.includes(view))).map(({ name }) => name);
    if (!names.length) return [];
    return {
      code: 'view-missing',
      file: view,
      message: `git ignores this view, so this clone lacks it, and it is loaded by ${listSome(names, 3)}`,
      hint: 'Run `bmad install --yes`. To have it in every clone, run `bmad install --commit-views` and commit.',
    };
  });
}
