import { BmadError, type Warn } from '../../files/errors.js';
import { isRecord } from '../../files/values.js';
import type { Files, Membership, Module, Skill } from '../module.js';
import type { SourceFolder } from '../source-folder.js';
import { BMOD_FILE, CORE_TOOLS, listOf, readData, readRequirements } from './bmod-file.js';

/** The skill whose scripts serve every module. */
const HUB = 'bmad';

function readMembership(folder: SourceFolder, file: string, warn: Warn): Membership {
  const data = readData(folder, BMOD_FILE, warn);
  const [record, member] = [isRecord(data.bmod) ? data.bmod : undefined, isRecord(data.skill) ? data.skill : undefined];
  const scripts = [...listOf(record?.scripts), ...listOf(member?.scripts)].map(String).filter((name) => {
    const parts = name.split('/');
    const isThere = !parts.includes('..') && folder.folder(parts.slice(0, -1).join('/'))?.file(parts.at(-1) as string);
    if (parts[0] === 'scripts' && isThere) return true;
    const hint = "List only files that are in the skill's scripts/ folder.";
    warn({ code: 'bad-module', file, message: `the script "${name}" is not in this skill, and is left out`, hint });
    return false;
  });
  const requires = readRequirements(member?.required_skills, member?.source ?? record?.update_source, file);
  return { isRecord: record !== undefined && !member && folder.name.startsWith('bmod-'), scripts, requires };
}

/** What a skill's own bmod.toml says. Clients load the skill whatever that holds, so a broken one is only a warning. */
export function readMember(folder: SourceFolder, warn: Warn): Membership | undefined {
  const file = folder.file(BMOD_FILE);
  try {
    return file === undefined ? undefined : readMembership(folder, file, warn);
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    warn(error.diagnostic);
    return undefined;
  }
}

/** The scripts that skills call at `_bmad/CODE/scripts/`, by their names in the module's folder. */
export function memberScripts(skills: readonly Skill[]): Files {
  return new Map(
    skills.flatMap((skill) =>
      (skill.bmod?.scripts ?? []).flatMap((name) => {
        const content = skill.files.get(name);
        return content ? [[name, content] as const] : [];
      }),
    ),
  );
}

/** The scripts that every skill of BMAD-METHOD 7 calls at `_bmad/scripts/`. */
export function hubScripts({ definition, skills }: Pick<Module, 'definition' | 'skills'>): Files {
  const hub = definition.code === CORE_TOOLS ? skills.find(({ name }) => name === HUB) : undefined;
  const scripts = [...(hub?.files ?? [])].filter(([name]) => /^scripts\/(?!tests\/)/.test(name));
  return new Map(scripts.map(([name, content]) => [name.slice('scripts/'.length), content]));
}
