import type { Files, Skill } from '../modules/module.js';
import { TOOLS } from './tools.js';

const SHARED_FOLDER = '.agents/skills';

/** Builds for tools that read the shared folder too, for a source that has no build for that folder itself. */
const SHARED_STAND_INS = ['.codex', '.agent', '.cursor', '.gemini', '.github', '.opencode'].map(
  (tool) => `${tool}/skills`,
);

/** Where in a source the build for a skill folder may be, best first. A home folder goes by its tool's project folder. */
function buildFolders(skillFolder: string): string[] {
  const usual = TOOLS.find(({ homeFolder }) => homeFolder === skillFolder)?.projectFolder ?? skillFolder;
  return [...new Set([skillFolder, usual]), ...(usual === SHARED_FOLDER ? SHARED_STAND_INS : [])];
}

/** A skill's source files for the tools that read `skillFolder`: their own build if there is one, renamed if it is. */
export function skillFilesFor({ files, buildFor }: Skill, skillFolder: string): Files {
  for (const folder of buildFor ? buildFolders(skillFolder) : []) {
    const build = buildFor?.(folder);
    if (build) return build;
  }
  return files;
}
