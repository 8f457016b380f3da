import { existsSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { BmadError, ignoreWarnings, type Warn } from '../../files/errors.js';
import { relativePath } from '../../files/paths.js';
import { readText, readTextIfPresent } from '../../files/read-text.js';
import { expandHome } from '../../files/user-folders.js';
import { removeIfEmpty, writeFileAtomically } from '../../files/write-file.js';
import { titleCase } from '../../modules/write-skill.js';
import { addHelpRows } from './add-help-rows.js';
import { listPlugin } from './list-plugin.js';
import * as texts from './module-texts.js';
import { type Member, type Survey, surveyModule } from './survey-module.js';
import { type Creation, guesser } from './write-skill-folder.js';

export interface ModuleRequest {
  code?: string;
  name?: string;
  description?: string;
  author?: string;
}

export interface ModuleCreation extends Creation {
  approach: 'standalone' | 'setup-skill';
  module_code: string;
  files_updated: string[];
  /** What a standalone skill handed over to the new setup skill. */
  files_removed: string[];
}

const ASSETS = ['assets/module.yaml', 'assets/module-help.csv'] as const;

/** The build puts the script beside this code, in the package and in the project runtime alike. */
const registerScript = (): string => readFileSync(path.join(__dirname, 'register-script.cjs'), 'utf8');

/** A second skill turns a standalone module into one with a setup skill. */
function chooseRegistrar({ code, members, registrar }: Survey, facts: texts.ModuleFacts): Member {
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

/** Writes the files that differ, with the line ends that each had. Everything has been read and checked by now. */
function writeChanges(wanted: Map<string, string>): { created: string[]; updated: string[] } {
  const changes = [...wanted].filter(([file, text]) => readTextIfPresent(file, ignoreWarnings) !== text);
  const updated = changes.map(([file]) => file).filter((file) => existsSync(file));
  for (const [file, text] of changes) {
    const hadCrlf = updated.includes(file) && readFileSync(file).includes('\r');
    writeFileAtomically(file, hadCrlf ? text.replaceAll('\n', '\r\n') : text);
  }
  return { created: changes.map(([file]) => file).filter((file) => !updated.includes(file)), updated };
}

/** Packages the skills in a folder. Run again, it adds what is missing and keeps what is there. */
export function createModule(given: string, request: ModuleRequest, warn: Warn): ModuleCreation {
  const folder = path.resolve(expandHome(given));
  const survey = surveyModule(folder, request.code, warn);
  const { members, definition, outerDefinition } = survey;
  const { inferred, pick } = guesser();
  const warnings: string[] = [];
  const code = pick('code', request.code ?? definition?.code, survey.code);
  const summary = members[1] ? `Skills for ${titleCase(path.basename(folder))}` : (members[0]?.description ?? '');
  const facts = {
    code,
    name: pick('name', definition?.name ?? request.name, titleCase(path.basename(folder))),
    description: pick('description', definition?.description || request.description, summary),
    version: pick('version', definition?.version, '0.1.0'),
  };
  for (const key of ['name', 'description'] as const) {
    if (request[key] && request[key] !== facts[key])
      warnings.push(`--${key} was not used: module.yaml has one already.`);
  }

  const registrar = chooseRegistrar(survey, facts);
  const standalone = members.includes(registrar);
  const skills = standalone ? members : [...members, registrar];
  const former = survey.registrar === registrar ? undefined : survey.registrar;
  const wanted = new Map<string, string>();
  const read = (...parts: string[]) => readTextIfPresent(path.join(...parts), warn);
  const present = (asset: string) =>
    read(registrar.folder, asset) ??
    (former && read(former.folder, asset)) ??
    (outerDefinition && read(folder, path.basename(asset)));

  const definitionText = present(ASSETS[0]) ?? texts.definitionText(facts);
  wanted.set(path.join(registrar.folder, ASSETS[0]), definitionText);
  if (outerDefinition && read(outerDefinition) !== definitionText) {
    warnings.push(
      `module.yaml differs from its copy in ${registrar.name}/assets/. Delete the copy and run this again.`,
    );
  }
  const tables = new Map([[path.join(registrar.folder, ASSETS[1]), present(ASSETS[1])]]);
  const outerTable = outerDefinition && read(folder, 'module-help.csv');
  if (outerTable) tables.set(path.join(folder, 'module-help.csv'), outerTable);
  for (const [file, text = ''] of tables) {
    const rows = addHelpRows({ file, text }, { ...facts, skills }, warn);
    wanted.set(file, rows.text);
    for (const [skill, menuCode] of rows.codes) inferred[`menu-code of ${skill}`] = menuCode;
    for (const skill of rows.strays) warnings.push(`The help row of ${skill} was kept, but that skill is not here.`);
  }

  const script = path.join(registrar.folder, texts.REGISTER_SCRIPT);
  if (!existsSync(script)) wanted.set(script, registerScript());
  else if (read(script) !== registerScript())
    warnings.push(`${relativePath(folder, script)} is not this version's. Delete it and run this again to renew it.`);
  const entry = path.join(registrar.folder, 'SKILL.md');
  const entryText = read(entry);
  if (entryText === undefined) wanted.set(entry, texts.setupSkillText(facts));
  else if (!entryText.includes(texts.REGISTER_SCRIPT)) wanted.set(entry, texts.withSetupSection(entryText));

  const handedOver = former ? ASSETS.map((asset) => path.join(former.folder, asset)) : [];
  if (former) {
    const file = path.join(former.folder, 'SKILL.md');
    const text = texts.withoutSetupSection(readText(file, warn));
    wanted.set(file, text);
    if (text.includes(texts.REGISTER_SCRIPT)) {
      warnings.push(
        `${registrar.name} registers the module now. Remove the edited Setup section and ${texts.REGISTER_SCRIPT} from ${former.name}.`,
      );
    } else {
      handedOver.push(path.join(former.folder, texts.REGISTER_SCRIPT));
    }
  }

  const readme = path.join(folder, 'README.md');
  if (!existsSync(readme)) wanted.set(readme, texts.readmeText(facts, skills, registrar.name));
  const marketplace = path.join(folder, '.claude-plugin', 'marketplace.json');
  const listing = {
    folders: skills.map((skill) => relativePath(folder, skill.folder)),
    author: () => pick('author', request.author, facts.name),
  };
  wanted.set(marketplace, listPlugin({ file: marketplace, text: read(marketplace) }, facts, listing));

  const { created, updated } = writeChanges(wanted);
  const removed = handedOver.filter((file) => existsSync(file));
  for (const file of removed) {
    rmSync(file);
    removeIfEmpty(path.dirname(file));
  }
  return {
    status: !survey.registrar ? 'created' : created.length + updated.length ? 'updated' : 'unchanged',
    approach: standalone ? 'standalone' : 'setup-skill',
    module_code: code,
    path: folder,
    files_created: created,
    files_updated: updated,
    files_removed: removed,
    inferred,
    warnings: [...new Set(warnings)],
  };
}
