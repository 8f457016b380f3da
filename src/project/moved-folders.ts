// A variable such as CLAUDE_CONFIG_DIR can move a tool's folder anywhere. The name of such a folder holds both the
// variable and its value, as in `CLAUDE_CONFIG_DIR=%2Fopt%2Fclaude/skills`. So the global lock says where its files
// are, whatever the variable is in a later shell, and the name stays below any folder that it is joined to.
import path from 'node:path';

const MOVED = /^([A-Z_]+)=(?=%2F|%5C|[a-zA-Z]%3A)((?:[\w.!~*'()-]|%[0-9A-F]{2})+)(?:\/|$)/;

export const movedName = (variable: string, folder: string): string => `${variable}=${encodeURIComponent(folder)}`;

/** The variable that moved the folder of this name, if one did. */
export const variableOf = (name: string): string | undefined => MOVED.exec(name)?.[1];

/** The absolute path of a name in a moved folder. Any other name stays as it is. */
export function unmoved(name: string): string {
  const [start, , folder] = MOVED.exec(name) ?? [];
  return start && folder ? path.join(decodeURIComponent(folder), name.slice(start.length)) : name;
}

/** For a report, which people and programs read. */
export const withRealPath = <File extends { path: string }>(file: File): File => ({
  ...file,
  path: unmoved(file.path),
});
