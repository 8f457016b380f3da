import path from 'node:path';
import type { Content } from '../files/content.js';
import { linkContent } from '../files/links.js';
import { relativePath } from '../files/paths.js';
import { realPath } from '../files/probe.js';
import type { WithPlacements } from './lock/placement.js';
import { locate, type Place } from './place.js';

export interface SkillLink {
  skill: string;
  /** The skill folder that it is in. */
  folder: string;
  /** The link's own name. */
  name: string;
  /** The absolute path of the folder that it leads to. */
  original: string;
  content: Content;
}

/** The links that these modules have. A tool's folder may itself be a link, so only this disk can tell what each holds. */
export function skillLinks(place: Place, modules: readonly WithPlacements[] = []): SkillLink[] {
  return modules.flatMap(({ placements = {} }) =>
    Object.entries(placements).flatMap(([skill, { folders, link }]) => {
      if (link === undefined) return [];
      const original = path.resolve(place.root, link);
      return folders.map((folder) => {
        const content = linkContent(relativePath(realPath(locate(place, folder)), original));
        return { skill, folder, name: `${folder}/${skill}`, original, content };
      });
    }),
  );
}
