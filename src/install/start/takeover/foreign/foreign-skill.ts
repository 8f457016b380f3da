/** A skill that another installer put into the project, as that installer's record describes it. */
export interface ForeignSkill {
  installer: 'npx skills' | 'gh skill' | 'BMAD-METHOD 7';
  /** The name that it has in the project. */
  name: string;
  /** Its source, in a form that `bmad add` takes. Absent if there is no such form. */
  address?: string;
  /** Its folder in the source. The root is the empty text. */
  folder?: string;
  /** Its key in skills-lock.json. */
  lockKey?: string;
  /** What `npx skills` computed from the source's folder. */
  folderHash?: string;
  /** The id that git has for the source's folder, as `gh skill` records it. */
  tree?: string;
  /** The tag that it was installed at, if it follows the releases of its source. */
  release?: string;
}

/** The files of one version or copy of a skill, by their paths in its folder. */
export type SkillBytes = Map<string, Buffer>;
