import path from 'node:path';

/** `path`, or `path.win32` and `path.posix` to apply another system's rules. */
type PathRules = typeof path.posix;

/** Whether `child` is `parent` or lies below it. Both are absolute; links are not followed. */
export function isInside(parent: string, child: string, rules: PathRules = path): boolean {
  const relative = rules.relative(parent, child);
  return relative !== '..' && !relative.startsWith(`..${rules.sep}`) && !rules.isAbsolute(relative);
}

/** The way from `from` to `to` with forward slashes, as stored files spell it on every system. */
export function relativePath(from: string, to: string, rules: PathRules = path): string {
  return rules.relative(from, to).replaceAll(rules.sep, '/');
}

/** `path.join` for a normal folder and one of its entries. It is many times quicker, which a walk of a tree feels. */
export function entryPath(folder: string, name: string): string {
  return folder.endsWith(path.sep) ? folder + name : folder + path.sep + name;
}

/** `path.join` for a normal folder and a stored path, which nearly always needs no tidying. */
export function storedPath(folder: string, stored: string): string {
  if (!isContainedPath(stored)) return path.join(folder, stored);
  return entryPath(folder, path.sep === '/' ? stored : stored.replaceAll('/', path.sep));
}

/** `folder` and each folder above it. */
export function ancestors(folder: string, rules: PathRules = path): string[] {
  const parent = rules.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent, rules)];
}

const UNCONTAINED = /^[a-z]:|[\\\0]|(^|\/)\.{0,2}(\/|$)/i;

/** Whether a stored path with forward slashes stays below its root on every system. */
export function isContainedPath(stored: string): boolean {
  return !UNCONTAINED.test(stored);
}

const PLAINLY_SAFE = /^(?:(?!con|prn|aux|nul|com|lpt)[\w.-]*[\w-](?:\/|$))+$/i;

/** Why Windows could not hold a file at this stored path, if it could not. */
export function windowsNameProblem(stored: string): string | undefined {
  for (const name of PLAINLY_SAFE.test(stored) ? [] : stored.split('/')) {
    if (/^(con|prn|aux|nul|com[1-9\xb9\xb2\xb3]|lpt[1-9\xb9\xb2\xb3]) *(\.|$)/i.test(name))
      return `"${name}" is a reserved name`;
    if (/[<>:"|?*\\]|\p{Cc}/u.test(name)) return `"${name}" holds a forbidden character`;
    if (/[. ]$/.test(name)) return `"${name}" ends in a dot or a space`;
  }
  return undefined;
}

/** The same order in every locale, so that two people get the same bytes. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** `epic-2` before `epic-10`, whatever the letter case and the locale. */
export function compareNaturally(a: string, b: string): number {
  const key = (text: string) => text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  return compareText(key(a), key(b)) || compareText(a, b);
}
