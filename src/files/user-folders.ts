import path from 'node:path';

type Env = Record<string, string | undefined>;

export function homeFolder(env: Env = process.env, platform: string = process.platform): string {
  // node:os is loaded only when needed, because it adds to the start of every `resolve`.
  return (
    (platform === 'win32' ? env.USERPROFILE : env.HOME) || (require('node:os') as typeof import('node:os')).homedir()
  );
}

const FOLDERS = {
  config: { xdg: 'XDG_CONFIG_HOME', posix: '.config', windows: 'APPDATA', profile: 'Roaming', below: '' },
  data: { xdg: 'XDG_DATA_HOME', posix: '.local/share', windows: 'LOCALAPPDATA', profile: 'Local', below: 'data' },
  cache: { xdg: 'XDG_CACHE_HOME', posix: '.cache', windows: 'LOCALAPPDATA', profile: 'Local', below: 'cache' },
};

/** Our folder among the user's own. An XDG variable wins on every system. */
export function userFolder(
  kind: keyof typeof FOLDERS,
  env: Env = process.env,
  platform: string = process.platform,
): string {
  const { xdg, posix, windows, profile, below } = FOLDERS[kind];
  const rules = platform === 'win32' ? path.win32 : path.posix;
  const chosen = env[xdg];
  if (chosen && rules.isAbsolute(chosen)) return rules.join(chosen, 'bmad');
  if (platform !== 'win32') return rules.join(homeFolder(env, platform), posix, 'bmad');
  return rules.join(env[windows] || rules.join(homeFolder(env, platform), 'AppData', profile), 'bmad', below);
}

/** Expands a leading `~`, which a shell leaves alone after `=` or a comma. */
export function expandHome(file: string): string {
  return /^~([\\/]|$)/.test(file) ? path.join(homeFolder(), file.slice(1)) : file;
}
