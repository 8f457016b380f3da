// A module.yaml and a module-help.csv above the skills are what `bmad add` reads. The skill that registers the module
// travels without them, so it carries copies. The two of each must never differ.
import { sha256 } from '../../files/content.js';
import { BmadError } from '../../files/errors.js';

/** The first line of the copied module.yaml. It records what both files held when they were last the same. */
const STAMP = /^# A copy that `bmad new module` keeps in step .*\[(\w+) (\w+)\]\n/;

const mark = (text: string): string => sha256(text).slice(0, 8);

export function stamped(definition: string, table: string): string {
  return `# A copy that \`bmad new module\` keeps in step with the file above the skills. [${mark(definition)} ${mark(table)}]\n${definition}`;
}

export function readStamp(copy: string | undefined): { text?: string; definition?: string; table?: string } {
  const [, definition, table] = STAMP.exec(copy ?? '') ?? [];
  return { text: copy?.replace(STAMP, ''), definition, table };
}

interface Version {
  file: string;
  text: string | undefined;
}

/** The text that both files are to hold: that of the one which changed since they had the mark `last`. */
export function agreedText(outer: Version, copy: Version, last: string | undefined): string | undefined {
  if (outer.text === undefined || copy.text === undefined) return outer.text ?? copy.text;
  if (outer.text === copy.text || mark(copy.text) === last) return outer.text;
  if (mark(outer.text) === last) return copy.text;
  throw new BmadError({
    code: 'copy-differs',
    file: copy.file,
    message: `this copy differs from ${outer.file}, and each may hold changes that the other lacks`,
    hint: 'Bring what you want to keep into that file, delete this copy, and run the command again.',
  });
}
