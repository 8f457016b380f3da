import { valueAt, valueText } from '../../files/values.js';
import { isExample, isInlineCode, isInstruction, matchLines, wordsBefore } from '../scan-markdown.js';
import { instructionsAndDefaults, type Subject } from './read-subject.js';
import { type Surroundings, startsAtRoot } from './read-surroundings.js';
import type { Report } from './rules.js';

const SAYS_WHEN =
  /\b(when(ever)?|if|before|after|during|while|trigger(s|ed)?|use (this |it )?(skill )?(for|to|on|in|as)|used (for|by|to)|invoked?|deprecated|activates?)\b/i;

export function checkDescription({ header, at }: Subject, report: Report): void {
  // The words looked for are English, so a description with none of its commonest words is not judged.
  const isEnglish = /^[\s!-~]{0,40}$|\b(the|and|of|for|with|to|an?|from)\b/i.test(header?.description ?? '');
  if (!header || header.shim || !isEnglish || SAYS_WHEN.test(header.description)) return;
  if (header.frontMatter.data.when_to_use || header.frontMatter.data['disable-model-invocation']) return;
  const place = at('SKILL.md', header.frontMatter.lineOf(['description']));
  const fix = 'Add a sentence "Use when …". An agent chooses a skill by its description alone.';
  report('description-trigger', place, 'the description does not say when to use the skill', fix);
}

const SCAFFOLD_TOKEN = /(?<![{$])\{\/?(?:if|unless)-[\w-]+\}|\[TODO:[^\]]*\]?/g;

export function checkLeftovers(subject: Subject, report: Report): void {
  for (const [file, lines] of instructionsAndDefaults(subject)) {
    for (const [match, line] of matchLines(lines, SCAFFOLD_TOKEN)) {
      if (line.fence !== undefined || isInlineCode(line.text, match.index) || isExample(line, match.index)) continue;
      const issue = `${match[0]} is left over from a scaffold`;
      report('scaffold-token', subject.at(file, line.number), issue, 'Write the text it stands for, or delete it.');
    }
  }
}

const HOME_PATH = /(?<![\w.~}>:/\\*)\]-])(?:\/(?:Users|home)\/|[A-Z]:[\\/]+Users[\\/]+)([\w.-]+)[\\/][^\s`'")]*/g;
const ANYONE =
  /^(user(_?name)?|your?[\w-]*|me|my\w*|name|foo|example|\.+|runner|node|vscode|claude|linuxbrew|shared|public)$/i;
const SYSTEM_PATH =
  /(?<![\w.~}>:/\\*)\]-])(?:\/(?:opt|srv|mnt|root|Volumes|workspace)\/|[A-Z]:[\\/]+(?!Users|Windows|Program|path))\w[^\s`'")]*/g;
const BARE_BMAD = /(?<![\w/\\.}>-])(?:\.\/)?_bmad\/[\w{][^\s`'")]*\.\w+/g;
const ACTS_ON_FILE =
  /\b(read|load|open|run|write|save|store|create|append|edit|update|check|see|use|execute|follow|node|python3?)\b/i;
const SAYS_WHERE = /\b(from|in|under|below|to) (the )?`?\{?project[- ]root\}?(?![/}])/i;
const ROOT_BEFORE_VARIABLE = /\{project-root\}\/\{([\w.-]+)\}/g;

export function checkPaths(subject: Subject, surroundings: Surroundings, report: Report): void {
  for (const [file, all] of instructionsAndDefaults(subject)) {
    const lines = all.filter(isInstruction);
    const find = (pattern: RegExp) =>
      [...matchLines(lines, pattern)]
        .filter(([match, line]) => !isExample(line, match.index))
        .map(([{ 0: text, 1: name = '', index }, line]) => ({
          text: text.replace(/[.,;:]$/, ''),
          name,
          line,
          place: subject.at(file, line.number),
          isUsed:
            line.fence !== undefined ||
            ACTS_ON_FILE.test(wordsBefore(line, index).split(/[(;,]/).at(-1) ?? '') ||
            line.text.endsWith('file:', index),
        }));

    const relocate = 'Start it with {project-root} or {skill-root}, or make it a configuration variable.';
    for (const { text, name, place } of find(HOME_PATH)) {
      if (!ANYONE.test(name)) report('path-absolute', place, `${text} exists on one machine only`, relocate);
    }
    for (const { text, place, isUsed } of find(SYSTEM_PATH)) {
      if (isUsed) report('path-system', place, `${text} may not exist on another machine`, relocate);
    }
    for (const { text, place, isUsed, line } of find(BARE_BMAD)) {
      const issue = `${text} would be looked for in the skill or the working directory`;
      if (!isUsed || SAYS_WHERE.test(line.text)) continue;
      report('path-bare-bmad', place, issue, `Write {project-root}/${text.replace('./', '')}.`);
    }
    for (const { name, place } of find(ROOT_BEFORE_VARIABLE)) {
      if (!startsAtRoot(valueText(valueAt(subject.defaults, name.split('.')) ?? `{${name}}`), surroundings)) continue;
      const issue = `{${name}} already starts with {project-root}, so this path holds the root twice`;
      report('path-double-root', place, issue, `Start the path with {${name}}.`);
    }
  }
}
