// What the lock and the receipt hold of the `[skill]` overrides: hashes, and no text.

export interface OverrideRecord {
  /** Of the items as they were written when the skill was installed. */
  digest: string;
  /** The digests of the items that did not fit, and were left out. */
  stranded?: string[];
  /** By digest, what became of each item that depends on the source's text. `overrides/skill/account.ts` has the codes. */
  outcomes?: Record<string, string>;
  /** For each file or section that an item replaces whole, a short hash of what the source had there. */
  replaced?: Record<string, string>;
}

/** The personal layers' part, which only the receipt has. */
export interface PersonalRecord extends OverrideRecord {
  /** Each file that holds personal text, with the hash that the lock has for it, or "" if the lock has none. */
  files: Record<string, string>;
}

interface Hashes {
  files: Record<string, string>;
  personal?: Record<string, PersonalRecord>;
}

/** The hashes of the files with personal text, as far as the lock still has the version that they were made from. */
export function personalHashes(
  lock: Hashes,
  receipt: Hashes | undefined,
  skills = Object.keys(receipt?.personal ?? {}),
): [string, string][] {
  const files = skills.flatMap((skill) => Object.entries(receipt?.personal?.[skill]?.files ?? {}));
  return files.flatMap(([name, locked]): [string, string][] => {
    const written = receipt?.files[name];
    return written && locked === (lock.files[name] ?? '') ? [[name, written]] : [];
  });
}
