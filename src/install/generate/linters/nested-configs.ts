import { escapeGlob } from '../../../files/glob-steps.js';
import type { Linters } from './find-linters.js';
import { type Area, NESTED_CONFIGS } from './footprint.js';
import type { SharedFiles } from './shared-files.js';

const MARK = '// bmad wrote this file to keep';
const heading = (tool: string) => `${MARK} ${tool} off the installed files. Delete this line to make the file yours.\n`;

const ownGlobs = ({ own }: Area): string[] => own.map((entry) => escapeGlob(entry).replace(/\/$/, '/**'));

function biomeConfig(area: Area, hasRootConfig: boolean): string {
  const config = {
    root: false,
    extends: hasRootConfig ? '//' : undefined,
    files: { includes: ['!**', ...ownGlobs(area)] },
  };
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
export function wantNestedConfigs(
  files: SharedFiles,
  folder: string,
  area: Area | undefined,
  linters: Linters,
  entries: string[],
): void {
  const { biome, markdownlintCli2 } = linters;
  const configs = [
    [
      NESTED_CONFIGS.biome,
      /^\.?biome\./,
      area && biome && !biome.isVersionOne && biomeConfig(area, Boolean(biome.config)),
    ],
    [NESTED_CONFIGS.markdownlint, /^\.markdownlint-cli2\./, area && markdownlintCli2 && markdownlintConfig(area)],
  ] as const;
  for (const [entry, family, text] of configs) {
    const name = `${folder}/${entry}`;
    const isOurs = entries.includes(entry) && files.read(name)?.includes(MARK);
    if (!isOurs && entries.some((other) => family.test(other))) continue;
    if ((text || undefined) !== files.read(name)?.replaceAll('\r\n', '\n')) files.write(name, text || undefined);
  }
}
