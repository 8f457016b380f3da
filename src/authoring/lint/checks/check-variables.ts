import { nearest } from '../../../files/text/nearest.js';
import { isTable, tableAt, valueAt } from '../../../files/values.js';
import {
  isExample,
  isInlineCode,
  isInstruction,
  isQuoted,
  type Line,
  matchLines,
  wordsBefore,
} from '../../read-prose.js';
import { hasWord } from '../../skill-text.js';
import { instructionsAndDefaults, isWrittenForBmad, type Subject, wholeText } from '../read-subject.js';
import type { Surroundings } from '../read-surroundings.js';
import type { LintReporter } from '../rules.js';

export const BUILT_IN_TOKENS = [
  'project-root',
  'skill-root',
  'skill-name',
  'directory_name',
  'installed_path',
  'baseDir',
];

/** Read by the installer or by `activate`, whether or not the skill's text names them. */
const READ_BY_RUNTIME = ['name', 'title', 'icon', 'persistent_facts', 'inputs'];

/** Names such as {story_title} explain themselves: they are blanks for the agent to fill. So does one plain word. */
export const BLANK =
  /(^|[_-])(num|number|count|date|time|id|key|title|name|slug|content|text|summary|list|type|status|indicator|description|value)$|[_-]\d+[_-]|([_-][^_-]+){3}/;

/** What a run comes upon or makes, such as {old_version}, is no setting either. */
const OF_ONE_RUN =
  /^(te?mp|old|new|prior|previous|original|total|matched|missing|resolved)_|_(\d+|sha|hash|timestamp|names|snippet)$/;
const OTHER_DEFAULTS = /(\{(?!skill-root)[\w-]+\}|\.\.\/[\w-]+)\/customize\.toml/;

const TOKEN = /(?<![{$\\])\{([a-z][\w.-]*)\}(?!\})/g;

/** The names that a skill gives a meaning to itself: it sets them, or speaks of them without braces. */
export function selfDefined(text: string): Set<string> {
  const plain = text.replace(/(?<!\{)\{[\w.-]+\}/g, ' ').match(/\w+(?:-\w+)*/g) ?? [];
  const patterns = [
    /\{([\w-]+)\}[`*]{0,3} ?(?:=|:|—|–|→|←|\(|- |\| |(?:is|are|as|to|from|means|names|stands|holds|resolves)\b)/g,
    /\b(?:as|set|store|let|call(?: it| this| that)?|derive|determine|resolve|compute|capture|record|bind|where|into|extract|choose|pick|generate|substitute|for each|placeholders?:) (?:the |an? )?[`*]{0,3}\{([\w-]+)\}/gi,
  ];
  const assigned = patterns.flatMap((pattern) => [...text.matchAll(pattern)].map((match) => match[1] ?? ''));
  return new Set([...plain, ...assigned].flatMap((name) => [name, name.toLowerCase()]));
}

/** Whether the place is in what the agent is to say, show or log. */
function isOutput(line: Line, column: number): boolean {
  const isRowOrLabelled = /^\s*(\||\*\*[^*]+:\*\* )/.test(line.text);
  return isQuoted(line, column) || isRowOrLabelled || /\blog\b/i.test(wordsBefore(line, column));
}

export function checkVariables(subject: Subject, { variables, sharedText }: Surroundings, report: LintReporter): void {
  const { defaults } = subject;
  const known = [...BUILT_IN_TOKENS, ...variables.keys()];
  const text = wholeText(subject);
  const settled = selfDefined(`${text}\n${sharedText.get(subject.folder.path) ?? ''}`);
  // A skill that was not written for bmad has no variables, and its braces are blanks, as in /users/{user_id}.
  const isForBmad = isWrittenForBmad(subject);
  const expectsDefaults = /customize\.toml|bmad\.cjs/.test(text) && !OTHER_DEFAULTS.test(text);
  for (const [file, lines] of instructionsAndDefaults(subject)) {
    for (const [{ 0: token, 1: name = '', index }, line] of matchLines(lines.filter(isInstruction), TOKEN)) {
      if (known.includes(name) || settled.has(name) || isExample(line, index)) continue;
      const place = subject.at(file, line.number);
      const [table = '', field] = name.split('.');
      if (field !== undefined) {
        if (!/^(agent|workflow)$/.test(table) || !defaults || valueAt(defaults, [table, field]) !== undefined) continue;
        // A skill with no such table may use the word for something else, such as each agent of a roster.
        if (!defaults.has(table) && (defaults.size ? table === 'agent' : !expectsDefaults)) continue;
        const [likely] = nearest(field, tableAt(defaults, [table]).keys());
        const fix = likely ? `Did you mean {${table}.${likely}}?` : `Give ${field} a default under [${table}].`;
        report('field-undefined', place, `${token} is not in customize.toml`, fix);
      } else {
        const [likely] = nearest(name, known, 2);
        const startsPath = line.text[index + token.length] === '/' && !/[\w/}-]/.test(line.text[index - 1] ?? '');
        const isBlank = BLANK.test(name) || OF_ONE_RUN.test(name) || (!startsPath && !name.includes('_'));
        const isExplained = () => text.toLowerCase().includes(name.replace(/[-_]/g, ' ')) && /[-_]/.test(name);
        const looksLikeSetting = likely ? name.includes('_') : /_(folder|dir|path|artifacts|root)$/.test(name);
        const isCode = line.fence !== undefined || isInlineCode(line.text, index);
        // Other tools have blanks such as {config_path} in their commands.
        if (!isForBmad && (!looksLikeSetting || (isCode && !likely && /_(dir|path|root)$/.test(name)))) continue;
        if (!looksLikeSetting && file.endsWith('.md') && isOutput(line, index)) continue;
        if (/^(if|unless)-/.test(name) || (!likely && (isBlank || isExplained()))) continue;
        const fix = likely ? `Did you mean {${likely}}?` : 'Declare it in module.yaml, or say in the skill what it is.';
        report('variable-undefined', place, `nothing defines ${token}`, fix);
      }
      settled.add(name);
    }
  }
}

export function checkUnusedFields(subject: Subject, report: LintReporter): void {
  const values = subject.texts.get('customize.toml')?.match(/\{[\w.-]+\}/g) ?? [];
  const text = [wholeText(subject, 'customize.toml'), ...values].join('\n');
  for (const [name, table] of subject.defaults ?? []) {
    for (const key of isTable(table) ? table.keys() : []) {
      if (READ_BY_RUNTIME.includes(key) || hasWord(text, key) || hasWord(text, key.replaceAll('_', ' '))) continue;
      const issue = `the skill never uses ${name}.${key}, so an override of it changes nothing`;
      const fix = `Say what to do with {${name}.${key}}, or remove the field.`;
      report('field-unused', subject.atDefault([name, key]), issue, fix);
    }
  }
}
