// The one file that knows what lies where in `_bmad/`. A name has forward slashes and starts at the project folder.
import path from 'node:path';
import { userFolder } from '../files/user-folders.js';

export const BMAD = '_bmad';
/** Where documents go unless the team says otherwise. */
export const DEFAULT_OUTPUT = '_bmad-output';

export const PROJECT_FILE = `${BMAD}/bmad.toml`;
export const USER_FILE = `${BMAD}/bmad.user.toml`;
export const LOCK = `${BMAD}/bmad.lock`;
export const IGNORE_FILE = `${BMAD}/.gitignore`;
export const ATTRIBUTES_FILE = `${BMAD}/.gitattributes`;
export const BACKUPS = `${BMAD}/backups`;
export const MEMORY = `${BMAD}/memory`;
/** Where agents that were written for early releases of bmad-method keep their notes. */
export const OLD_MEMORY = `${BMAD}/_memory`;
/** Where the skills of bmad-method put the instructions that they assemble. */
export const RENDERED = `${BMAD}/render`;

export const TEAM_ANSWERS = `${BMAD}/config.toml`;
export const USER_ANSWERS = `${BMAD}/config.user.toml`;
export const TEAM_VIEW = `${BMAD}/config.yaml`;
export const USER_VIEW = `${BMAD}/config.user.yaml`;
export const SHARED_HELP = `${BMAD}/module-help.csv`;

export const MANIFESTS = `${BMAD}/_config`;
export const CATALOG = `${MANIFESTS}/bmad-help.csv`;

export const SCRIPTS = `${BMAD}/scripts`;
export const RUNTIME = `${SCRIPTS}/bmad.cjs`;

export const STATE = `${BMAD}/.state`;
export const RECEIPT = `${STATE}/receipt.json`;
export const USER_LOCK = `${STATE}/user-lock.json`;
export const FILE_INDEX = `${STATE}/index.json`;
export const VIEW_RECORD = `${STATE}/views.json`;
export const BASES = `${STATE}/bases`;
export const RUNS = `${STATE}/runs`;
/** What the project's files were when each story began. */
export const STORY_STARTS = `${STATE}/story-starts`;
export const MUTEX = `${STATE}/mutex`;

export const CUSTOM = `${BMAD}/custom`;
export const teamOverride = (name: string): string => `${CUSTOM}/${name}.toml`;
export const userOverride = (name: string): string => `${CUSTOM}/${name}.user.toml`;

/** In each layer's `custom/`, the overrides that serve many skills. */
export const SHARED_OVERRIDES = '_shared';
/** Holds a folder `NN-NAME` for each baseline, with the `custom/` that it gives. The lowest number is the lowest layer. */
export const BASELINE_LAYERS = `${BMAD}/baselines`;

export const baselineCustom = (index: number, name: string): string =>
  `${BASELINE_LAYERS}/${String(index + 1).padStart(2, '0')}-${name}/custom`;

export const moduleFolder = (code: string): string => `${BMAD}/${code}`;
export const licenceFolder = (code: string): string => `${BMAD}/_licenses/${code}`;
export const moduleView = (code: string): string => `${moduleFolder(code)}/config.yaml`;
export const moduleDefinition = (code: string): string => `${moduleFolder(code)}/module.yaml`;
export const moduleHelp = (code: string): string => `${moduleFolder(code)}/module-help.csv`;
export const moduleCustom = (code: string): string => `${moduleFolder(code)}/custom`;
export const registrationName = (code: string): string => `${moduleFolder(code)}/registered.json`;

/** Folders of `_bmad/` that belong to the user or to other programs. */
export const UNMANAGED_FOLDERS = ['custom', 'memory', '_memory', 'docs', 'render', 'backups', '.state'];

/** Names that no module may take as its code. */
export const RESERVED_FOLDERS = [...UNMANAGED_FOLDERS, '_config', '_licenses', 'scripts'];

/** Whether a name is `folder` or lies below it. */
export const isBelow = (folder: string, name: string): boolean =>
  name.startsWith(folder) && (name.length === folder.length || name[folder.length] === '/');

/** The person's own `custom/` folder, which serves every project. */
export const homeCustom = (): string => path.join(userFolder('config'), 'custom');

/** Whether a file holds one person's values or this checkout's state, and so belongs out of git. */
export function isLocalName(name: string): boolean {
  const [top, second = ''] = name.split('/');
  if (top !== BMAD) return false;
  if (name === moduleView(second)) return !UNMANAGED_FOLDERS.includes(second);
  if (isBelow(CUSTOM, name)) return /\.user(\.toml$|\/)/.test(name);
  if (name === `${BMAD}/${second}`) return name === USER_FILE || second.startsWith('config.user.');
  return [STATE, BACKUPS, RENDERED].some((folder) => isBelow(folder, name) && name !== `${folder}/.gitignore`);
}
