import { existsSync } from 'node:fs';
import path from 'node:path';
import { BmadError, type Warn } from '../../files/errors.js';
import { relativePath } from '../../files/paths.js';
import { isFile } from '../../files/probe.js';
import { expandHome } from '../../files/user-folders.js';
import { titleCase } from '../../modules/write-skill.js';
import { addHelpRows } from './add-help-rows.js';
import { listPlugin } from './list-plugin.js';
import { ModuleChanges } from './module-changes.js';
import * as texts from './module-texts.js';
import { hasOlderSkills, olderSkills } from './older-skills.js';
import { registerScript } from './register-script.js';
import { type Member, type ModuleSurvey, surveyModule } from './survey-module.js';
import { type Creation, guesser } from './write-skill-folder.js';

export interface ModuleRequest {
  code?: string;
  name?: string;
  description?: string;
  author?: string;
}

export interface ModuleCreation extends Creation {
  /** An `older` module has no skill that could register it: only the installer can make skills of its files. */
  approach: 'standalone' | 'setup-skill' | 'older';
  module_code: string;
  files_updated: string[];
  /** What a standalone skill handed over to the new setup skill. */
  files_removed: string[];
}

interface Packaging extends texts.ModuleFacts {
  folder: string;
  /** The skill that registers the module, and the one that did so until now. */
  registrar: Member;
  former?: Member;
  skills: Member[];
  outerDefinition?: string;
}

const [DEFINITION, TABLE] = ['module.yaml', 'module-help.csv'];

/** A second skill turns a standalone module into one with a setup skill. */
function chooseRegistrar({ code, members, registrar }: ModuleSurvey, facts: texts.ModuleFacts): Member {
  const [first, second] = members as [Member, Member?];
  if (registrar && !(members.includes(registrar) && second)) return registrar;
  if (!second) return first;
  const folder = path.join(path.dirname(first.folder), `${code}-setup`);
  if (!members.some(({ name }) => name === `${code}-setup`)) {
    return { name: `${code}-setup`, description: texts.setupDescription(facts), folder };
  }
  const message = `the skill ${code}-setup has no assets/module.yaml, so it cannot be this module's setup skill`;
  throw new BmadError({ code: 'already-exists', file: folder, message, hint: 'Rename it, or choose another --code.' });
}

/** Returns the menu code of each row that it added. */
function wantRows(
  module: Pick<Packaging, 'folder' | 'code' | 'name' | 'skills'>,
  table: { file: string; text: string },
  hasOlder: boolean,
  changes: ModuleChanges,
): Map<string, string> {
  const skills = [...module.skills, ...(hasOlder ? olderSkills(module, table, changes.warn) : [])];
  const { text, strays, codes } = addHelpRows(table, { ...module, skills }, changes.warn);
  changes.wanted.set(table.file, text);
  for (const skill of strays) changes.warnings.add(`The help row of ${skill} was kept, but that skill is not here.`);
  return codes;
}

function wantAssets(module: Packaging, changes: ModuleChanges): Map<string, string> {
  const { folder, registrar, former, outerDefinition } = module;
  const assets = path.join(registrar.folder, 'assets');
  const present = (name: string) =>
    changes.read(assets, name) ??
    (former && changes.read(former.folder, 'assets', name)) ??
    (outerDefinition && changes.read(folder, name));

  const definition = present(DEFINITION) ?? texts.definitionText(module);
  changes.wanted.set(path.join(assets, DEFINITION), definition);
  if (outerDefinition && changes.read(outerDefinition) !== definition) {
    changes.warnings.add(
      `module.yaml differs from its copy in ${registrar.name}/assets/. Delete the copy and run this again.`,
    );
  }
  const tables = new Map([[path.join(assets, TABLE), present(TABLE)]]);
  const outerTable = outerDefinition && changes.read(folder, TABLE);
  if (outerTable) tables.set(path.join(folder, TABLE), outerTable);
  const hasOlder = outerDefinition !== undefined && hasOlderSkills(folder, true);
  return new Map([...tables].flatMap(([file, text = '']) => [...wantRows(module, { file, text }, hasOlder, changes)]));
}

function wantRegistrar(module: Packaging, changes: ModuleChanges): void {
  const script = path.join(module.registrar.folder, texts.REGISTER_SCRIPT);
  if (!existsSync(script)) changes.wanted.set(script, registerScript());
  else if (changes.read(script) !== registerScript()) {
    changes.warnings.add(
      `${relativePath(module.folder, script)} is not this version's. Delete it and run this again to renew it.`,
    );
  }
  const file = path.join(module.registrar.folder, 'SKILL.md');
  const text = changes.read(file);
  if (text === undefined) changes.wanted.set(file, texts.setupSkillText(module));
  else if (!text.includes(texts.REGISTER_SCRIPT)) changes.wanted.set(file, texts.withSetupSection(text));
}

function relieve(former: Member, registrar: Member, changes: ModuleChanges): void {
  const file = path.join(former.folder, 'SKILL.md');
  const text = texts.withoutSetupSection(changes.read(file) ?? '');
  changes.wanted.set(file, text);
  changes.moved.push(...[DEFINITION, TABLE].map((name) => path.join(former.folder, 'assets', name)));
  if (!text.includes(texts.REGISTER_SCRIPT)) changes.moved.push(path.join(former.folder, texts.REGISTER_SCRIPT));
  else {
    changes.warnings.add(
      `${registrar.name} registers the module now. Remove the edited Setup section and ${texts.REGISTER_SCRIPT} from ${former.name}.`,
    );
  }
}

function wantListings(module: Packaging, author: () => string, changes: ModuleChanges): void {
  const { folder, skills, registrar } = module;
  const readme = path.join(folder, 'README.md');
  if (!existsSync(readme)) changes.wanted.set(readme, texts.readmeText(module, skills, registrar.name));
  const file = path.join(folder, '.claude-plugin', 'marketplace.json');
  const folders = skills.map((skill) => relativePath(folder, skill.folder));
  changes.wanted.set(file, listPlugin({ file, text: changes.read(file) }, module, { folders, author }));
}

/** Packages the skills in a folder. Run again, it adds what is missing and keeps what is there. */
export function createModule(given: string, request: ModuleRequest, warn: Warn): ModuleCreation {
  const resolved = path.resolve(expandHome(given));
  const folder =
    /^(SKILL\.md|module\.yaml)$/i.test(path.basename(resolved)) && isFile(resolved) ? path.dirname(resolved) : resolved;
  const survey = surveyModule(folder, request.code, warn);
  const { members, definition, outerDefinition } = survey;
  const { inferred, pick } = guesser();
  const changes = new ModuleChanges(warn);
  // A folder called skills or src says less about the module than its code does.
  const title = titleCase(/^(skills|src)$/.test(path.basename(folder)) ? survey.code : path.basename(folder));
  const summary = members[1]
    ? `The skills ${members.map(({ name }) => name).join(', ')}`
    : (members[0]?.description ?? `The agents and workflows of ${title}`);
  const facts = {
    code: pick('code', request.code ?? definition?.code, survey.code),
    name: pick('name', definition?.name ?? request.name, title),
    description: pick('description', definition?.description || request.description, summary),
    version: pick('version', definition?.version, '0.1.0'),
  };
  for (const key of ['name', 'description'] as const) {
    if (request[key] && request[key] !== facts[key])
      changes.warnings.add(`--${key} was not used: module.yaml has one already.`);
  }

  const outcome = (
    approach: ModuleCreation['approach'],
    isNew: boolean,
    codes: Map<string, string>,
  ): ModuleCreation => {
    for (const [skill, code] of codes) inferred[`menu-code of ${skill}`] = code;
    const files = changes.write();
    const status = isNew ? 'created' : Object.values(files).flat().length ? 'updated' : 'unchanged';
    return {
      status,
      approach,
      module_code: facts.code,
      path: folder,
      ...files,
      inferred,
      warnings: [...changes.warnings],
    };
  };
  if (!members.length) {
    if (!outerDefinition) changes.wanted.set(path.join(folder, DEFINITION), texts.definitionText(facts));
    const table = { file: path.join(folder, TABLE), text: changes.read(folder, TABLE) ?? '' };
    return outcome('older', !outerDefinition, wantRows({ ...facts, folder, skills: [] }, table, true, changes));
  }

  const registrar = chooseRegistrar(survey, facts);
  const standalone = members.includes(registrar);
  const former = survey.registrar === registrar ? undefined : survey.registrar;
  const module = {
    ...facts,
    folder,
    registrar,
    former,
    outerDefinition,
    skills: standalone ? members : [...members, registrar],
  };
  const codes = wantAssets(module, changes);
  wantRegistrar(module, changes);
  if (former) relieve(former, registrar, changes);
  wantListings(module, () => pick('author', request.author, facts.name), changes);
  return outcome(standalone ? 'standalone' : 'setup-skill', !survey.registrar, codes);
}
