import { escapeHidden } from '../../files/hidden/escape-hidden.js';

/** As `--set` reads it: plain text, or a TOML string where a terminal could not show the text as it is. */
export function typedText(text: string): string {
  if (escapeHidden(text) === text && !/[\p{C}\p{Zl}\p{Zp}]|^".*"$/u.test(text)) return text;
  const escaped = (char: string) => `\\U${char.codePointAt(0)?.toString(16).padStart(8, '0')}`;
  return JSON.stringify(text).replace(/[\p{C}\p{Zl}\p{Zp}\p{DI}]/gu, escaped);
}

/** Nothing where no form is safe in both of Windows' shells: the words come from a source. */
function shellWord(word: string, platform: string): string | undefined {
  const [, key = '', value = word] = /^([\p{L}\p{N}_.@-]+=)(.*)$/su.exec(word) ?? [];
  if (/^[\p{L}\p{N}_][\p{L}\p{N}_.@/:+-]*$|^--[a-z-]+$/u.test(value)) return word;
  if (platform === 'win32') return /["`$%!\\\u201c-\u201e]/.test(value) ? undefined : `"${word}"`;
  return `${key}'${value.replaceAll("'", "'\\''")}'`;
}

/** A command line that can be pasted into a shell. */
export function commandLine(words: string[], platform: string = process.platform): string | undefined {
  const quoted = words.map((word) => shellWord(word, platform));
  return quoted.includes(undefined) ? undefined : `bmad ${quoted.join(' ')}`;
}
