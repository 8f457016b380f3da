import { sameLines } from '../../../change/entries/plan-entries.js';
import { type Wanted, wantText } from '../../../change/wanted.js';
import { escapeGlob } from '../../../files/glob-text.js';
import type { Linters } from './find-linters.js';
import { type Area, NESTED_CONFIGS } from './footprint.js';

const MARK = '// bmad wrote this file to keep';
const heading = (tool: string) => `${MARK} ${tool} off the installed files. Delete this line to make the file yours.\n`;

/** Biome lets nothing back in that it has left out. So beside the team's own skills, each of bmad's has to be named. */
export const namesEachSkill = ({ own, installed }: Area): boolean => own.length > 0 && installed !== undefined;

/** A nested `**` would bring the team's own skills under Biome, even where its config leaves them out. */
function reaches(rootConfig: string, { folder }: Area): boolean {
  const includes = /"files"\s*:\s*\{[^}]*?"includes"\s*:\s*\[([^\]]*)/.exec(rootConfig)?.[1];
  const isLeftOut = includes?.includes(folder.split('/')[0] ?? '') || /"!+(\*\*\/)?\.\*/.test(includes ?? '');
  return includes === undefined || (/"\*\*(\/\*)?"/.test(includes) && !isLeftOut);
}

function biomeConfig(area: Area, rootConfig: string | undefined): string {
  // The last line is always the same, so every line that a merge may add ends in a comma.
  const others = [...(area.installed ?? []), NESTED_CONFIGS.markdownlint, NESTED_CONFIGS.biome];
  const checksOwn = namesEachSkill(area) && reaches(rootConfig ?? '', area);
  const includes = checksOwn ? ['**', ...others.map((entry) => `!${escapeGlob(entry)}`)] : ['!**'];
  const config = { root: false, extends: rootConfig === undefined ? undefined : '//', files: { includes } };
  return `${heading('Biome')}${JSON.stringify(config, null, 2)}\n`;
}

function markdownlintConfig({ own }: Area): string {
  const others = `!(${own.map((entry) => escapeGlob(entry.replace(/\/$/, ''))).join('|')})`;
  const ignores = own.length ? [`./${others}`, `./${others}/**`] : ['**'];
  return `${heading('markdownlint-cli2')}${JSON.stringify({ ignores }, null, 2)}\n`;
}

/**
 * Biome and markdownlint-cli2 have no ignore file, but they read a config in any folder. One there spares the team's
 * own config an edit. `area` is absent for a folder that bmad has left.
 */
export function nestedConfigs(
  read: (name: string) => string | undefined,
  folder: string,
  area: Area | undefined,
  linters: Linters,
  entries: string[],
): Wanted {
  const files: Wanted = new Map();
  const { biome, markdownlintCli2 } = linters;
  const configs = [
    [
      NESTED_CONFIGS.biome,
      /^\.?biome\./,
      area && biome && !biome.isVersionOne && biomeConfig(area, biome.config && read(biome.config)),
    ],
    [NESTED_CONFIGS.markdownlint, /^\.markdownlint-cli2\./, area && markdownlintCli2 && markdownlintConfig(area)],
  ] as const;
  for (const [entry, family, text] of configs) {
    const name = `${folder}/${entry}`;
    const isOurs = entries.includes(entry) && read(name)?.includes(MARK);
    if (!isOurs && entries.some((other) => family.test(other))) continue;
    const [from, to] = [read(name), text || undefined];
    if (!sameLines(from, to)) wantText(files, name, { from, to });
  }
  return files;
}
