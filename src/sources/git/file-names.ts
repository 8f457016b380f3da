// Git would check out none of these names, and anyone can craft a commit that has them.
import { windowsNameProblem } from '../../files/paths.js';

export const leavesFolder = (file: string): boolean => /(^|\/)\.{0,2}(\/|$)/.test(file);

/** macOS may pass over these when it compares names. */
const IGNORABLE = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;

/** Whether a file of a commit can be written under its name. A `.git` in a skill would be a repository with hooks. */
export function isWritable(file: string, platform: string = process.platform): boolean {
  if (/(^|\/)(\.git|git~1)(\/|$)/i.test(file.replace(IGNORABLE, ''))) return false;
  return platform !== 'win32' || !windowsNameProblem(file);
}
