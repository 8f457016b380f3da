/** Where a skill goes, if that is not simply a copy in each of the lock's `skillFolders`. */
export interface Placement {
  /** The tools that are meant to get it. */
  tools: string[];
  /** The skill folders that bmad puts it into. One that holds the original is not among them. */
  folders: string[];
  /** For a skill that is linked and not copied: its own folder, from the project's root. */
  link?: string;
  /** The skill folders that hold the original. Nothing of it is bmad's there. */
  holders?: string[];
}

export interface WithPlacements {
  /** By skill. */
  placements?: Record<string, Placement>;
}

export const placementOf = ({ placements }: WithPlacements = {}, skill: string): Placement | undefined =>
  placements && Object.hasOwn(placements, skill) ? placements[skill] : undefined;

/** Those of an install's `skillFolders` that a module's skill goes into. */
export const foldersOf = (skillFolders: readonly string[], module: WithPlacements | undefined, skill: string) =>
  placementOf(module, skill)?.folders ?? skillFolders;

export const reaches = (tool: string, module: WithPlacements, skill: string): boolean =>
  placementOf(module, skill)?.tools.includes(tool) ?? true;
