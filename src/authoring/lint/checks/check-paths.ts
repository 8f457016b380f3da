import { valueAt, valueText } from '../../../files/values.js';
import { isExample, isInstruction, type Line, matchLines, wordsBefore } from '../../read-prose.js';
import { instructionsAndDefaults, type Subject, wholeText } from '../read-subject.js';
import { type Surroundings, startsAtRoot } from '../read-surroundings.js';
import type { LintReporter, Position, RuleId } from '../rules.js';

const HOME_PATH = /(?<![\w.~}>:/\\*)\]-])(?:\/(?:Users|home)\/|[A-Z]:[\\/]+Users[\\/]+)([\w.-]+)[\\/][^\s`'")]*/g;
const ANYONE =
  /^(user(_?name)?|your?[\w-]*|me|my\w*|name|foo|example|dev(eloper)?|admin\w*|\.+|runner|ubuntu|ec2-user|pi|nvidia|vagrant|jovyan|node|vscode|claude|linuxbrew|shared|public)$/i;
const SYSTEM_PATH =
  /(?<![\w.~}>:/\\*)\]-])(?:\/(?:opt(?!\/homebrew)|srv|mnt(?!\/c\/(?:Users|Windows|Program))|root|Volumes)\/|[A-Z]:[\\/]+(?!Users|Windows|Program|path))\w[^\s`'")]*/g;
/** A dot folder in the home is some tool's own, and the temporary folders are meant for anyone. */
const OUTSIDE_PATH =
  /(?<![\w.~}>:/\\*)\]$-])(?:(?:~|\$HOME|\$\{HOME\}|%USERPROFILE%)[/\\](?!\.|Library|AppData)|\/(?!tmp\b|var\/tmp|private\/tmp|dev\/|path\b|abs|proc\/)(?=[\w-]+\/))[\w{][^\s`'")]*/g;
const FROM_FILE_SYSTEM_ROOT =
  /^[^/]|^\/(var|etc|usr|opt|home|Users|data|media|out(puts?)?|reports?|notes|logs?)\/|\.(md|txt|csv|log)$/;
const WRITES_THERE =
  /(?:^[^a-z]*|[,:;] |\b(?:then|and|to|must|should|will|always|now|please|also) )(write|save|store|append|export|create|put|output|copy|log)\b(?: [^.;:,]{0,60}?\b(to|in|into|at|under|as))?:? \(?$/i;
const BARE_BMAD = /(?<![\w/\\.}>-])(?:\.\/)?_bmad\/[\w{][^\s`'")]*\.\w+/g;
const ACTS_ON_FILE =
  /\b(read|load|open|run|write|save|store|create|append|edit|update|check|see|use|execute|follow|node|python3?)\b/i;
const SAYS_WHERE = /\b(from|in|under|below|to) (the )?`?\{?project[- ]root\}?(?![/}])/i;
const BACKSLASH_PATH =
  /(?<![\w\\/:%.$~-])(\{(?:skill|project)-root\}\\|\.\\)?((?:[\w.-]+\\{1,2})*[\w-][\w.-]*\.[a-z]\w{0,4})\b/g;
const SKILL_FOLDER = /^(references?|scripts|assets|templates|steps)\//;
const FOR_WINDOWS = /\b(windows|powershell|pwsh|cmd)\b|\.(ps1|bat|exe)\b/i;
const ON_ANOTHER_MACHINE = /\b((dev)?container|sandbox|mount|session|docker|remote|server|vm\b)/i;
const ROOT_BEFORE_VARIABLE = /\{project-root\}\/\{([\w.-]+)\}/g;

/** Software installs itself below /opt, so a skill about a product may count on that product's folder. */
function isOwnProduct(file: string, skill: string): boolean {
  const folders = /^\/opt\/[^/]+(\/[^/]+)?/.exec(file.toLowerCase())?.[0] ?? '';
  return skill.split('-').some((word) => word.length > 3 && folders.includes(`/${word}`));
}

export function checkPaths(subject: Subject, surroundings: Surroundings, report: LintReporter): void {
  const usesContainer = /\b(docker|podman) (run|exec)\b/.test(wholeText(subject));
  for (const [file, all] of instructionsAndDefaults(subject)) {
    if (!subject.reached.has(file)) continue;
    const lines = all.filter(isInstruction);
    const find = (pattern: RegExp) =>
      [...matchLines(lines, pattern)]
        .filter(([match, line]) => !isExample(line, match.index))
        .map(([{ 0: text, 1: name = '', index }, line]) => ({
          text: text.replace(/[.,;:]$/, ''),
          name,
          line,
          before: wordsBefore(line, index),
          place: subject.at(file, line.number),
          isUsed:
            line.fence !== undefined ||
            ACTS_ON_FILE.test(wordsBefore(line, index).split(/[(;,]/).at(-1) ?? '') ||
            line.text.endsWith('file:', index),
        }));

    const relocate = 'Start it with {project-root} or {skill-root}, or make it a configuration variable.';
    const told = new Set<string>();
    const tell = (rule: RuleId, { text, place }: { text: string; place: Position }, issue: string) => {
      if (!told.has(`${place.line} ${text}`)) report(rule, place, `${text} ${issue}`, relocate);
      told.add(`${place.line} ${text}`);
    };
    const isElsewhere = ({ lead, text }: Line) => ON_ANOTHER_MACHINE.test(`${subject.name} ${lead}${text}`);
    for (const found of find(HOME_PATH)) {
      if (!ANYONE.test(found.name)) tell('path-absolute', found, 'exists on one machine only');
    }
    for (const found of find(SYSTEM_PATH)) {
      // The commands in a reference show how a tool is called, with made-up arguments.
      const isSample = found.line.fence !== undefined && (file !== 'SKILL.md' || /^\s*#/.test(found.line.text));
      const isProvided = isOwnProduct(found.text, subject.name) || (usesContainer && found.text.startsWith('/'));
      if (found.isUsed && !isElsewhere(found.line) && !isSample && !isProvided)
        tell('path-system', found, 'may not exist on another machine');
    }
    for (const found of find(OUTSIDE_PATH)) {
      const { text, line, before } = found;
      const isWritten = line.fence === undefined ? WRITES_THERE.test(before) : /\s>>? $/.test(before);
      if (isWritten && FROM_FILE_SYSTEM_ROOT.test(text) && !isElsewhere(line))
        tell('path-outside', found, 'is written outside the project, where the user does not expect it');
    }
    for (const { text, place, isUsed, line } of find(BARE_BMAD)) {
      const issue = `${text} would be looked for in the skill or the working directory`;
      if (!isUsed || SAYS_WHERE.test(line.text)) continue;
      report('path-bare-bmad', place, issue, `Write {project-root}/${text.replace('./', '')}.`);
    }
    const withBackslash = all.filter((line) => line.text.includes('\\') && (isInstruction(line) || line.fence === ''));
    for (const [{ 0: text, 1: root, 2: rest = '', index }, line] of matchLines(withBackslash, BACKSLASH_PATH)) {
      // Markdown may escape an underscore, as in my\_notes.md.
      if (!/\\(?!_)/.test(text) || isExample(line, index)) continue;
      if (FOR_WINDOWS.test(`${line.fence} ${line.lead}${line.text}`)) continue;
      const target = rest.replace(/\\+/g, '/');
      if (!root?.startsWith('{') && !SKILL_FOLDER.test(target) && !subject.texts.has(target)) continue;
      const fix = `Write ${text.replace(/\\+/g, '/')}, which works on Windows too.`;
      report('path-backslash', subject.at(file, line.number), `${text} is a path on Windows only`, fix);
    }
    for (const { name, place } of find(ROOT_BEFORE_VARIABLE)) {
      if (!startsAtRoot(valueText(valueAt(subject.defaults, name.split('.')) ?? `{${name}}`), surroundings)) continue;
      const issue = `{${name}} already starts with {project-root}, so this path holds the root twice`;
      report('path-double-root', place, issue, `Start the path with {${name}}.`);
    }
  }
}
