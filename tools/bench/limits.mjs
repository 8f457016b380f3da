import path from 'node:path';
import fs from 'fs-extra';
import { bmad, node, skillText } from './commands.mjs';
import { freshFolder, once, show } from './measure.mjs';

/** Input at and over each stated limit, with Node's heap capped. Each run must end as expected, and not by the cap. */
export function limits() {
  const capped = (cwd, code, ...args) => ({
    command: node('--max-old-space-size=512', ...bmad(...args).slice(1)),
    cwd,
    code,
  });
  const withFiles = (name, files) => {
    const cwd = freshFolder(name);
    for (const [file, text] of Object.entries({ 'one/SKILL.md': skillText('one'), ...files }))
      fs.outputFileSync(path.join(cwd, 'source', file), text);
    return cwd;
  };
  const resolving = (name, code, toml) =>
    capped(withFiles(name, { 'one/customize.toml': toml }), code, 'resolve', '--skill', 'source/one');
  const adding = (cwd, code) => ({
    ...capped(cwd, code, 'add', './source', '--tools', 'cline'),
    before: () => ['_bmad', '.cline'].forEach((folder) => void fs.removeSync(path.join(cwd, folder))),
  });
  const keys = (bytes) => Array.from({ length: bytes / 32 }, (_, n) => `${`k${n} = "`.padEnd(30, 'x')}"\n`).join('');
  const aliases = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`).join('\n');
  const manyFiles = (count) =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => [`one/${n % 300}/${n}.txt`, '']));
  const huge = withFiles('huge', { 'one/data': '' });
  fs.truncateSync(path.join(huge, 'source/one/data'), 2 * 1024 ** 3);
  show(
    'At the limits, under a heap of 512 MB',
    once({
      'TOML of 8 MB, read': resolving('toml', 0, keys(8 * 1024 ** 2)),
      'TOML over 8 MB, refused': resolving('toml-over', 1, keys(9 * 1024 ** 2)),
      'TOML nested 100,000 deep, refused': resolving('deep', 1, `a = ${'['.repeat(1e5)}${']'.repeat(1e5)}`),
      'YAML aliases that multiply, refused': adding(
        withFiles('aliases', { 'module.yaml': `code: xx\na0: &a0 x\n${aliases}` }),
        1,
      ),
      'a source of 100,000 files, installed': adding(withFiles('files', manyFiles(99_999)), 0),
      'a source of more files, refused': adding(withFiles('files-over', manyFiles(100_000)), 1),
      'a source over 2 GB, refused': adding(huge, 1),
    }),
  );
}
