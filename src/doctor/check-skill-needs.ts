import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { type Diagnostic, ignoreWarnings } from '../files/errors.js';
import { listSome } from '../files/text/list-some.js';
import { ifReadable } from '../install/start/installed/installed-definition.js';
import { CORE_TOOLS } from '../modules/bmod/bmod-file.js';
import { isPersonalLayer, type LayerFile, overrideFiles, readLayers } from '../overrides/layers/layers.js';
import { installedModuleCodes } from '../project/installed-skills.js';
import { CUSTOM, teamOverride, userOverride } from '../project/layout.js';
import type { SkillPages } from './skill-pages.js';

type Need = 'uv' | 'python' | 'renderer' | 'resolver';

const SIGNS: Record<Need, RegExp> = {
  uv: /\buv run [^\n]*?\.py\b/,
  python: /\bpython3? +\S+\.py\b/,
  renderer: /\brender_skill\.py\b/,
  resolver: /\bresolve_customization\.py\b/,
};

const BMAD_PATH = /\{(project|skill)-root\}|\b_bmad\//;

const PROGRAMS = [
  { need: 'uv', label: 'uv', commands: ['uv'], hint: 'Install uv: https://docs.astral.sh/uv/' },
  { need: 'python', label: 'Python', commands: ['python3', 'python'], hint: 'Install Python 3.11 or later.' },
] as const;

/** What a skill's instructions tell the agent to run. */
function needsOf({ texts }: SkillPages): Need[] {
  const needs = (Object.keys(SIGNS) as Need[]).filter((need) => texts.some((text) => SIGNS[need].test(text)));
  // uv brings its own Python.
  return needs.includes('uv') ? needs.filter((need) => need !== 'python') : needs;
}

// Windows has a `python` that only opens its store, so being on the PATH proves nothing.
const runs = (command: string): boolean =>
  spawnSync(command, ['--version'], { stdio: 'ignore', timeout: 10_000, windowsHide: true }).status === 0;

/** A `[skill]` table is applied when the skill is installed, so no script has to read it. */
function needsReading(at: LayerFile): boolean {
  const table = ifReadable(() => readLayers([at], ignoreWarnings))?.[0]?.table;
  return [...(table?.keys() ?? [])].some((key) => (at.sharedWith ? key === 'workflow' : key !== 'skill'));
}

function unrenderedLayers(root: string, name: string, script: string): Diagnostic[] {
  return overrideFiles(root, name)
    .filter((at) => path.dirname(at.file) !== path.join(root, CUSTOM) && needsReading(at))
    .map(({ layer, file }) => ({
      code: 'layer-not-rendered',
      file,
      message: `${name} is put together by ${script}, which does not read this file`,
      hint: `Copy its values to ${isPersonalLayer({ layer }) ? userOverride(name) : teamOverride(name)}, and delete them here.`,
    }));
}

/** What the project's skills need of this machine, and the overrides that they cannot see. */
export function checkSkillNeeds(root: string, skills: readonly SkillPages[]): Diagnostic[] {
  const needs = skills.map((skill) => ({ name: skill.name, needs: needsOf(skill) }));
  const skillsWith = (need: Need) => needs.filter((skill) => skill.needs.includes(need)).map(({ name }) => name);
  // Other skills often name uv only to teach it, or as one of several ways to run a script.
  const forBmad = new Set(
    skills.filter(({ texts }) => texts.some((text) => BMAD_PATH.test(text))).map(({ name }) => name),
  );
  const missing = PROGRAMS.flatMap(({ need, label, commands, hint }) => {
    const names = skillsWith(need).filter((name) => need !== 'uv' || forBmad.has(name));
    if (!names.length || commands.some(runs)) return [];
    return {
      code: 'program-missing',
      message: `${label} is not on this machine, and is needed by ${listSome(names, 3)}`,
      hint,
    };
  });
  const readers = new Map(skillsWith('renderer').map((name) => [name, 'render_skill.py']));
  // BMAD-METHOD 7 has resolvers of its own in place of our launchers.
  if (installedModuleCodes(root).includes(CORE_TOOLS)) {
    for (const name of skillsWith('resolver')) readers.set(name, 'resolve_customization.py');
    readers.set('config', 'resolve_config.py');
  }
  return [...missing, ...[...readers].flatMap(([name, script]) => unrenderedLayers(root, name, script))];
}
