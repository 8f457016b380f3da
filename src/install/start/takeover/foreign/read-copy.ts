import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Content } from '../../../../files/content.js';
import { isFile, listFilesBelow } from '../../../../files/probe.js';
import type { SkillBytes } from './foreign-skill.js';

export function readCopy(folder: string): SkillBytes {
  const names = listFilesBelow(folder).filter(
    (name) => !/(^|\/)(node_modules|\.git)\//.test(name) && isFile(path.join(folder, name)),
  );
  return new Map(names.map((name) => [name, readFileSync(path.join(folder, name))]));
}

export function bytesOf(files: Iterable<readonly [string, Content]>): SkillBytes {
  const read = ({ text, from }: Content) => (text === undefined ? readFileSync(from as string) : Buffer.from(text));
  return new Map([...files].map(([name, content]) => [name, read(content)]));
}
