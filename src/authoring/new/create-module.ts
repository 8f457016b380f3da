import { existsSync } from 'node:fs';
import path from 'node:path';
import { BmadError, type Warn } from '../../files/errors.js';
import { relativePath } from '../../files/paths.js';
import { isFile } from '../../files/probe.js';
import { expandHome } from '../../files/user-folders.js';
import { CORE_VARIABLES } from '../../modules/core-variables.js';
import { SourceFolder } from '../../modules/source-folder.js';
import { titleCase } from '../../modules/write-skill.js';
import { BMAD } from '../../project/layout.js';
import { isForMaintainers, readSkillTexts } from '../skill-text.js';
import { listPlugin } from './list-plugin.js';
import { completeTable, DEFINITION, type Packaging, TABLE, wantAssets } from './module-assets.js';
import { ModuleChanges } from './module-changes.js';
import * as texts from './module-texts.js';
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

/** A skill that reads no setting works without its module, and is left as it is. */
function pointToSetup(member: Member, { code, registrar }: Packaging, keys: string[], changes: ModuleChanges): void {
  const file = path.join(member.folder, 'SKILL.md');
  const text = changes.wanted.get(file) ?? changes.read(file) ?? '';
  const others = [...readSkillTexts(SourceFolder.open(member.folder))].filter(
    ([name]) => name !== 'SKILL.md' && /\.(md|toml)$/.test(name) && !isForMaintainers(name),
  );
  const said = [text, ...others.map(([, other]) => other)].join('\n');
  const readsSettings = [`${BMAD}/`, ...keys.map((key) => `{${key}}`)].some((sign) => said.includes(sign));
  if (!readsSettings || text.includes(registrar.name)) return;
  changes.wanted.set(file, texts.withSetupSection(text, texts.memberSection(code, registrar.name)));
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
    const file = path.join(folder, TABLE);
    const table = completeTable({ ...facts, folder, skills: [] }, { file, text: changes.read(file) }, true, changes);
    changes.wanted.set(file, table.text);
    return outcome('older', !outerDefinition, table.invented);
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
  const keys = [...CORE_VARIABLES, ...(definition?.variables ?? [])].map(({ key }) => key);
  for (const member of standalone ? [] : members) pointToSetup(member, module, keys, changes);
  wantListings(module, () => pick('author', request.author, facts.name), changes);
  return outcome(standalone ? 'standalone' : 'setup-skill', !survey.registrar, codes);
}
