// A tool may be written as a path, such as `./.github/skills`: a skill folder of the project's own choosing.
import { isContainedPath } from '../files/paths.js';
import { BMAD } from './layout.js';

/** No tool's id has a slash, or starts with a dot. */
export const isPath = (tool: string): boolean => /^[.~]|[\\/]/.test(tool);

/** The folder that a tool's path names. Nothing for an id, and for a folder that no skill may go into. */
export function chosenFolder(tool: string): string | undefined {
  const steps = tool.split(/[\\/]/).filter((step, at) => step !== '.' && (step || at === 0));
  const folder = steps.join('/');
  const isKept = (step: string) => ['.git', BMAD, 'node_modules'].includes(step.toLowerCase());
  const isSound = steps.length > 0 && isContainedPath(folder) && !/^[~$]|[:,]/.test(folder) && !steps.some(isKept);
  return isPath(tool) && isSound ? folder : undefined;
}

export const chosenFolders = (tools: readonly string[] = []): string[] =>
  tools.flatMap((tool) => chosenFolder(tool) ?? []);
