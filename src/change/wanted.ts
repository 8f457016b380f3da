import { type Content, textContent } from '../files/content.js';

export type WantedFile =
  /** From a source, and on record. The user's edit stays until the source changes the file too. */
  | { kind: 'owned'; content: Content }
  /** Generated from the rest, and on record. An edit is saved, then replaced. */
  | { kind: 'derived'; content: Content }
  /** Shared with the user, and made from what it holds now. With no content it goes. */
  | { kind: 'merged'; content?: Content; backup?: boolean };

/** File names, and what they should hold. */
export type Wanted = Map<string, WantedFile>;

/** Asks for new text in a shared file. One that reads the same already is left alone, in whatever encoding it has. */
export function wantText(
  wanted: Wanted,
  name: string,
  { from, to, backup }: { from: string | undefined; to: string | undefined; backup?: boolean },
): void {
  if (from !== to) wanted.set(name, { kind: 'merged', content: to === undefined ? to : textContent(to), backup });
}
