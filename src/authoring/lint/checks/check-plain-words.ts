// One plain word in braces, such as {topic}, is mostly a blank for the agent to fill. In a module's skill it is a
// setting if an instruction leans on its value, and nothing says where that comes from.
import { isExample, isInlineCode, isQuoted, matchLines, wordsBefore } from '../../read-prose.js';
import { hasWord } from '../../skill-text.js';
import { instructionsAndDefaults, type Subject, wholeText } from '../read-subject.js';
import type { Surroundings } from '../read-surroundings.js';
import type { LintReporter } from '../rules.js';
import { BLANK, BUILT_IN_TOKENS } from './check-variables.js';

/** It stands alone, and so is no part of a path or a file's name. */
const PLAIN_WORD = /(?<=^|[ (])(?:`|\*\*)?\{([a-z]{3,})\}(?:`|\*\*)?(?=$|[ ,;)"]|\.(?!\w))/g;
const LEANS_ON =
  /\b(use|using|write|speak|talk|answer|reply|respond|keep|apply|follow|match|adopt|draft|greet|address|if|when|in|with)\b[^:]*$|^\W*\w+: $/i;
const GIVES_VALUE =
  /\b(each|every|ask|set|store|let|call|derive|determine|resolve|compute|capture|record|extract|choose|pick|take|find|given?|argument|input|parameter|variable)s?\b/i;

/** "Ask for the tone" and "{tone} is …" explain the word. "Use a {tone} tone" does not. */
function explains(sentence: string, name: string): boolean {
  const [before = '', after] = sentence.split(`{${name}}`);
  if (after === undefined) return hasWord(sentence.toLowerCase(), name) && GIVES_VALUE.test(sentence);
  return (
    GIVES_VALUE.test(before) || (!/\b(if|when)\b/i.test(before) && /^\W{0,3} ?(=|is|are|means|holds)\W/.test(after))
  );
}

export function checkPlainWords(subject: Subject, around: Surroundings, report: LintReporter): void {
  const definition = around.definitions.get(subject.folder.path);
  if (!definition) return;
  const sentences = wholeText(subject).split(/[.!?]\s|\n/);
  // A module may also declare it as a key inside one of its settings.
  const declared = JSON.stringify(definition.data);
  const settled = new Set([...BUILT_IN_TOKENS, ...around.variables.keys()]);
  for (const [file, all] of instructionsAndDefaults(subject)) {
    const lines = all.filter(({ fence, text }) => fence === undefined && !/^\s*[>|#]/.test(text));
    for (const [{ 1: name = '', index }, line] of matchLines(lines, PLAIN_WORD)) {
      if (settled.has(name) || BLANK.test(name) || isExample(line, index)) continue;
      // In a command, or in words that the agent is to say, it is a blank.
      if (isInlineCode(line.text, index) || (file.endsWith('.md') && isQuoted(line, index))) continue;
      if (!LEANS_ON.test(wordsBefore(line, index))) continue;
      settled.add(name);
      if (declared.includes(`"${name}":`) || sentences.some((sentence) => explains(sentence, name))) continue;
      const fix = 'Declare it in module.yaml, or say in the skill what it is.';
      report('variable-undefined', subject.at(file, line.number), `nothing defines {${name}}`, fix);
    }
  }
}
