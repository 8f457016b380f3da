import { isRecord } from '../../../files/values.js';

/** The formatters and linters that a project uses, going by its top folder and its package.json. */
export interface Linters {
  prettier: boolean;
  /** The name of ESLint's flat config, which is code. */
  eslintConfig?: string;
  /** ESLint 8 and earlier read `.eslintignore`, unless package.json has the list. */
  eslintIgnore?: '.eslintignore' | 'package.json';
  biome?: { config?: string; isVersionOne: boolean };
  markdownlint: boolean;
  markdownlintCli2: boolean;
  tsconfig: boolean;
}

function readPackage(text: string | undefined): Record<string, unknown> {
  try {
    const data: unknown = JSON.parse(text?.trimStart() ?? '{}');
    return isRecord(data) ? data : {};
  } catch {
    // Whatever is wrong with it is for npm to say.
    return {};
  }
}

export function findLinters(entries: readonly string[], read: (name: string) => string | undefined): Linters {
  const named = (pattern: RegExp) => entries.find((entry) => pattern.test(entry));
  const text = (name: string | undefined) => (name && entries.includes(name) && read(name)) || '';
  const manifest = readPackage(text('package.json') || undefined);
  const tables = [manifest.dependencies, manifest.devDependencies].filter(isRecord);
  const version = (name: string) => tables.find((table) => name in table)?.[name];
  // A project in another language may run them only from a hook.
  const commands = `${JSON.stringify(manifest.scripts ?? '')} ${text('.pre-commit-config.yaml')}`;
  const uses = (name: string) =>
    Boolean(version(name)) || name in manifest || new RegExp(`\\b${name}(?![\\w-])`).test(commands);
  // An ignore file that is only there because bmad made it is no sign of the tool.
  const hasIgnoreFile = (name: string) =>
    entries.includes(name) && !/^# bmad: start.*\r?\n# bmad made/.test(text(name));

  const eslintConfig = named(/^eslint\.config\.[cm]?[jt]s$/);
  const hasOldEslint = !eslintConfig && (named(/^\.eslintrc(\.|$)/) || 'eslintConfig' in manifest);
  const isListInPackage = 'eslintIgnore' in manifest && !entries.includes('.eslintignore');
  const biomeConfig = named(/^\.?biome\.jsonc?$/);
  const biomeVersion =
    /\d+/.exec(String(version('@biomejs/biome')))?.[0] ?? /schemas\/(\d+)\./.exec(text(biomeConfig))?.[1];
  const cli = uses('markdownlint-cli') || uses('markdownlint') || hasIgnoreFile('.markdownlintignore');
  const cli2 = uses('markdownlint-cli2') || Boolean(named(/^\.markdownlint-cli2\./));
  // Both programs read these rules, so where neither is named it could be either.
  const isEither = !cli && !cli2 && Boolean(named(/^\.markdownlint(rc|\.(jsonc?|ya?ml|[cm]?js|toml))$/));
  return {
    prettier:
      uses('prettier') || Boolean(named(/^(\.prettierrc|prettier\.config\.)/)) || hasIgnoreFile('.prettierignore'),
    eslintConfig,
    eslintIgnore: !hasOldEslint ? undefined : isListInPackage ? 'package.json' : '.eslintignore',
    biome: biomeConfig || biomeVersion ? { config: biomeConfig, isVersionOne: biomeVersion === '1' } : undefined,
    markdownlint: cli || isEither,
    markdownlintCli2: cli2 || isEither,
    tsconfig: entries.includes('tsconfig.json'),
  };
}
