import path from 'node:path';
import { isExample, isInlineCode, isInstruction, type Line, matchLines, wordsBefore } from './read-prose.js';
import { isTemplate, type SkillTexts } from './skill-text.js';

/** A place where a skill names one of its own files. */
export interface Mention {
  /** As it is written, without `{skill-root}/`. */
  target: string;
  line: number;
}

const PATH =
  /(?<![\w./\\{}<>*$@~:%\]-])(\{(?:skill-root|installed_path|baseDir)\}\/)?((?:[\w.%-]+\/)*[\w%-][\w.%-]*\.[a-z][a-z0-9]{0,4})(?![\w/{<*-]|\.[\w{<*])/g;

/** The standard's folders for what a skill reads. A project may have `scripts/` and `assets/` of its own. */
const SKILL_FOLDERS = /^(references|steps(-\w+)?)$/;
const USUAL_FOLDERS = /^(scripts|assets|prompts|templates|resources)$/;
const DOMAIN = /^[\w.-]+\.(com|org|io|dev|net)\b/;
const READS =
  /\b(read|load|follow|see|open|run|use|consult|execute|refer|reference|go to|go on to|continue|proceed|next)\b/i;
const WRITES =
  /\b(?:creat|writ|wrote|sav|generat|produc|output|emit|scaffold|add|append|stor|record|delet|remov|renam|mov)(?:e?s?|ed|ing|ten)\b|>\s*$/i;
const MAY_BE_ABSENT =
  /\b(if (it|one|they|that|this|the file)? ?(exists?|is (present|there|missing)|present|available|any)|optional(ly)?|would|could|might|when present|not exist)\b|\bif\b.{0,120}\bexists\b/i;
const ANOTHER_OWNER = /\b(?:(?!skill|agent|workflow)\w+|the [\w-]+ skill)['’]s (own )?$/i;
const PLACEHOLDER =
  /(^|[/_.-])(N+|X+|Y+|xxx?|nn|foo|bar|my|your|some)([/_.-]|$)|[a-z]N+\.|path\/to|\.\.\.|(^|\/)(file(name)?|(script_)?name)\.|(^|\/)[A-Z_]+\//;

/** An order to take in a file that is named with no folder, and the words after it that would say where that is. */
const LOADS =
  /(^|[.:,>*-] *|\b(then|and|now|first|next) )(load|read|follow|open|consult|see)( fully| and follow| the file)*:? $/i;
const SAYS_WHERE = /^\W*(\(|(files?|in(?! full)|from|at|under|of|for each|inside|there|that|which)\b)/;
const OF_ANY_PROJECT =
  /^([A-Z][A-Z_-]*|readme|index|changelog|project-context|plan|spec|tasks?|todo|notes|prd|architecture|design)\.md$/;

const clauseBefore = (line: Line, column: number): string =>
  wordsBefore(line, column)
    .split(/[.;,] /)
    .at(-1) ?? '';

function isOutput(words: string): boolean {
  const afterVerb = words.split(WRITES).at(-1) ?? '';
  return WRITES.test(words) && !READS.test(afterVerb) && !/\b(from|with|by|per|using)\b/.test(afterVerb);
}

/** A name with no folder is the skill's own only if nothing in the skill says where the file is, or that it is made. */
function isOwnName(name: string, column: number, line: Line, texts: SkillTexts): boolean {
  if (texts.has(name) || !name.endsWith('.md') || OF_ANY_PROJECT.test(name) || !LOADS.test(wordsBefore(line, column)))
    return false;
  if (SAYS_WHERE.test(line.text.slice(column + name.length))) return false;
  if (/\b(project|repo|folder|director)/i.test(line.lead + line.text)) return false;
  if ([...texts.keys()].some((file) => file.endsWith(`/${name}`))) return false;
  const naming = [...texts.values()].flatMap((text) => text?.split('\n') ?? []).filter((text) => text.includes(name));
  const leadIns = naming.map((text) => text.slice(0, text.indexOf(name)));
  return leadIns.every((words) => READS.test(words) && !isOutput(words) && !words.endsWith('/'));
}

/** The sentence that a list item follows, such as "Move the details to:". Empty for any other line. */
function listIntroduction(line: Line, lines: readonly Line[]): string {
  let above = line.number - 1;
  while (/^\s*[-*] /.test(lines[above]?.text ?? '')) above--;
  const text = above < line.number - 1 ? (lines[above]?.text ?? '') : '';
  return text.endsWith(':') ? (text.split('. ').at(-1) ?? '') : '';
}

/**
 * The paths that the file `from` presents as files of the skill. Examples, outputs and the project's files are left
 * out. Files other than SKILL.md often describe what the skill makes, so there a path counts only if it is to be read.
 */
export function findMentions(from: string, lines: readonly Line[], texts: SkillTexts): Mention[] {
  // The folders inside a template are those of what is made from it.
  const folders = new Set(
    [...texts.keys()].flatMap((file) =>
      file
        .split('/')
        .slice(0, -1)
        .slice(0, isTemplate(file) ? 1 : undefined),
    ),
  );
  const isEntry = from === 'SKILL.md' || from === 'customize.toml';
  const holdsTemplate = texts.get(from)?.includes('{{');

  function isOwnPath(target: string, before: string, line: Line): boolean {
    const [first = '', second] = target.replace(/^\.\//, '').split('/');
    const isRead = READS.test(clauseBefore(line, before.length));
    if (line.fence !== undefined) return isEntry && first === 'scripts' && folders.has(first);
    if (/\]\(<?$/.test(before)) {
      return !isInlineCode(line.text, before.length) && !DOMAIN.test(target) && (isRead || !holdsTemplate);
    }
    if (!target.includes('/')) return isOwnName(target, before.length, line, texts);
    if (second === undefined || first === '..') return isRead && /^\..*\.md$/.test(target);
    if (!target.startsWith('.') && [...texts.keys()].some((file) => file.endsWith(`/${target}`))) return false;
    if (SKILL_FOLDERS.test(first) || folders.has(first)) return isEntry || isRead;
    return isEntry && isRead && USUAL_FOLDERS.test(first) && !/\b(project|repo)/i.test(line.text);
  }

  const notOwn = new Set<string>();
  const mentions: Mention[] = [];
  for (const [{ 1: root, 2: target = '', index }, line] of matchLines(lines.filter(isInstruction), PATH)) {
    const before = line.text.slice(0, index);
    const clause = clauseBefore(line, before.length);
    if (isOutput(clause) || (!READS.test(clause) && isOutput(listIntroduction(line, lines)))) notOwn.add(target);
    if (!root && ANOTHER_OWNER.test(clause)) notOwn.add(target);
    if (!root && !isOwnPath(target, before, line)) continue;
    const isLabel = /\[[^\]]*$/.test(before) && /^[^[\]]*\]\(/.test(line.text.slice(index));
    if (isLabel || isExample(line, index) || PLACEHOLDER.test(target) || MAY_BE_ABSENT.test(line.text)) continue;
    mentions.push({ target, line: line.number });
  }
  return mentions.filter(({ target }) => !notOwn.has(target));
}

/** The paths inside the skill that a mention in the file `from` may mean: from that file, or from the skill's root. */
export function candidatePaths(from: string, target: string): string[] {
  const file = target.replaceAll('%20', ' ');
  return [path.posix.join(path.posix.dirname(from), file), path.posix.normalize(file)];
}
