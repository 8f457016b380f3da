import type { Diagnostic } from '../../../files/errors.js';
import { BMAD, isBelow, SCRIPTS } from '../../../project/layout.js';
import type { Linters } from './find-linters.js';
import type { Area } from './footprint.js';

const CODE = /\.[cm]?[jt]sx?$/;

interface Advice {
  /** The config to edit. */
  name: string;
  tool: string;
  /** The new files that the tool would check, each as the pattern that keeps it off them. */
  patterns: string[];
  line(list: string): string;
}

/** A skill's folder, or `_bmad`. */
const homeOf = (name: string, { folder }: Area): string =>
  folder === BMAD ? BMAD : `${folder}/${name.slice(folder.length + 1).split('/')[0]}`;

/** Without `include` or `files`, tsc takes every folder that is not hidden. The runtime opts out of the checks by itself. */
function isSeenByTsc(name: string, tsconfig: string): boolean {
  const takesAll =
    !/^\s*"(include|files)"\s*:/m.test(tsconfig.replace(/[{,]/g, '\n')) || /"(\.\/)?\*\*|"\.\/?"/.test(tsconfig);
  const isOn = (option: string) => new RegExp(`^[^/\\n]*"${option}"\\s*:\\s*true`, 'm').test(tsconfig);
  const readsJs = isOn('allowJs') || isOn('checkJs');
  if (!takesAll || name.startsWith('.') || !CODE.test(name)) return false;
  return /\.[cm]?tsx?$/.test(name) || (readsJs && !(isBelow(SCRIPTS, name) && isOn('noEmit')));
}

/** What the team has to add to a config that bmad does not edit. It is said when files arrive that the tool would check. */
export function adviseConfigs(
  linters: Linters,
  areas: readonly Area[],
  added: readonly string[],
  read: (name: string) => string | undefined,
): Diagnostic[] {
  const patternsFor = (isChecked: (name: string) => boolean, wholeAreas = true) => [
    ...new Set(
      areas.flatMap((area) =>
        added
          .filter((name) => isBelow(area.folder, name) && isChecked(name))
          .map((name) => (wholeAreas && !area.own.length ? area.folder : homeOf(name, area))),
      ),
    ),
  ];
  const code = () => patternsFor((name) => CODE.test(name)).map((folder) => `${folder}/`);
  const { eslintConfig, eslintIgnore, biome } = linters;
  const all: (Advice | false | undefined | '')[] = [
    eslintConfig && {
      name: eslintConfig,
      tool: 'ESLint',
      patterns: code(),
      line: (list) => `this entry to its list: { ignores: [${list}] },`,
    },
    eslintIgnore === 'package.json' && {
      name: eslintIgnore,
      tool: 'ESLint',
      patterns: code(),
      line: (list) => `to "eslintIgnore": ${list}`,
    },
    biome && {
      name: biome.config ?? 'biome.json',
      tool: 'Biome',
      ...(biome.isVersionOne
        ? {
            patterns: patternsFor((name) => /\.([cm]?[jt]sx?|jsonc?|css)$/.test(name)),
            line: (list) => `to "ignore" under "files": ${list}`,
          }
        : // A skill's own config stops Biome before it reads ours.
          {
            patterns: patternsFor((name) => /\/biome\.jsonc?$/.test(name), false).map((folder) => `!!${folder}`),
            line: (list) => `to "includes" under "files", after "**": ${list}`,
          }),
    },
    linters.tsconfig && {
      name: 'tsconfig.json',
      tool: 'tsc',
      patterns: patternsFor((name) => isSeenByTsc(name, read('tsconfig.json') ?? '')),
      line: (list) => `to "exclude": ${list}`,
    },
  ];
  return all.flatMap((advice) => {
    if (!advice) return [];
    const config = read(advice.name) ?? '';
    const isNamed = (pattern: string) =>
      pattern
        .replace(/^!+|\/$/g, '')
        .split('/')
        .some((_, at, parts) =>
          new RegExp(
            `${parts
              .slice(0, at + 1)
              .join('/')
              .replace(/[^\w/-]/g, '\\$&')}[/*]*["'\`]`,
          ).test(config),
        );
    const lacking = advice.patterns.filter((pattern) => !isNamed(pattern));
    if (!lacking.length) return [];
    const hint = `Add ${advice.line(lacking.map((pattern) => JSON.stringify(pattern)).join(', '))}`;
    return { code: 'ignore-by-hand', file: advice.name, message: `${advice.tool} may check the installed files`, hint };
  });
}
