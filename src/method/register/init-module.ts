import type { Answer } from '../../answers/answer.js';
import { openBmodAnswers } from '../../answers/bmod-answers.js';
import { fillAnswers } from '../../answers/fill-answers.js';
import { readAnswers } from '../../answers/read-answer-files.js';
import { BmadError, type Warn } from '../../files/errors.js';
import { isFolder } from '../../files/probe.js';
import { suggest } from '../../files/text/nearest.js';
import { type Table, toPlain, valueAt } from '../../files/values.js';
import { unrenderAnswer } from '../../modules/answer-variable.js';
import type { DeclaredModule, Definition, Variable } from '../../modules/module.js';
import { flatConfig, readConfig, sectionPath } from '../../overrides/config/read-config.js';
import { overrideFiles } from '../../overrides/layers/layers.js';
import type { Place } from '../../project/place.js';
import { readRecords } from '../../project/records.js';
import { readRegistrations } from '../../project/registrations.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { findModule } from './find-definition.js';
import { knownDefinitions } from './plan-answers.js';

interface ModuleQuery {
  module?: string;
  skillPath?: string;
}

const definitionsIn = (place: Place, warn: Warn) =>
  knownDefinitions(place, readRecords(place, warn).lock, readRegistrations(takeSnapshot(place)));

function lookUp(place: Place, { module, skillPath }: ModuleQuery, warn: Warn): DeclaredModule | undefined {
  const near =
    module === 'core' || skillPath === undefined ? undefined : findModule(place.root, module, skillPath, warn);
  const definition = definitionsIn(place, warn).get(module ?? 'core');
  return near ?? (definition ? { definition } : findModule(place.root, module, undefined, warn));
}

export function moduleToSetUp(place: Place, target: ModuleQuery, warn: Warn): DeclaredModule {
  const found = lookUp(place, target, warn);
  if (found) return found;
  const hint = suggest(
    target.module ?? '',
    definitionsIn(place, warn).keys(),
    'Name one of its skills with --skill-path.',
  );
  throw new BmadError({
    code: 'no-such-module',
    message: `no module.yaml with the code "${target.module}" was found`,
    hint,
  });
}

function describeVariable({
  kind,
  prompt,
  default: fallback,
  result,
  required,
  regex,
  example,
  choices,
  personal,
}: Variable) {
  const options = choices.length
    ? { [kind]: choices.map(({ value, label }) => ({ value: toPlain(value), label })) }
    : {};
  return {
    prompt,
    kind,
    default: fallback === undefined ? undefined : toPlain(fallback),
    result,
    required,
    regex,
    example,
    ...options,
    personal,
  };
}

function questionsOf({ code, name, header, subheader, variables }: Definition) {
  const asked = variables.filter(({ prompt }) => prompt);
  return {
    code,
    name,
    header,
    subheader,
    variables: Object.fromEntries(asked.map((variable) => [variable.key, describeVariable(variable)])),
  };
}

/** Whether core and a module are set up, with the questions of whichever is not. */
export function checkInit(place: Place, target: ModuleQuery, warn: Warn) {
  const found = lookUp(place, target, warn);
  const module = target.module ?? found?.definition.code ?? 'core';
  const values: Table = readConfig(place.root, warn).values;
  const has = (code: string) => valueAt(values, sectionPath(code)) !== undefined;
  const status = !isFolder(place.records)
    ? 'no_project'
    : !has('core')
      ? 'core_missing'
      : has(module)
        ? 'ready'
        : 'module_missing';
  const report = {
    status,
    project_root: place.root,
    module,
    core_module: has('core') ? undefined : questionsOf(definitionsIn(place, warn).get('core') as Definition),
    target_module:
      has(module) || module === 'core'
        ? undefined
        : questionsOf((found ?? moduleToSetUp(place, target, warn)).definition),
    core_vars: has('core') ? toPlain(flatConfig(values)) : undefined,
  };
  return { report, values };
}

/** A module's questions, each with the default that follows from core's answers and the value that it would store. */
export function defaultsOf(place: Place, { definition }: DeclaredModule, core: Answer[], warn: Warn) {
  const definitions = definitionsIn(place, warn).set(definition.code, definition);
  const answers = readAnswers(takeSnapshot(place), overrideFiles(place.root, 'config'), warn);
  openBmodAnswers(answers, [...definitions.values()]);
  const questions = fillAnswers(answers, [...definitions.values()], core, place.root);
  const variables = questions.flatMap(({ module, variable, value, lookup }) => {
    const described = {
      ...describeVariable(variable),
      default: toPlain(unrenderAnswer(variable, value, lookup)),
      value: toPlain(value),
    };
    return module === definition.code ? [[variable.key, described] as const] : [];
  });
  return { ...questionsOf(definition), variables: Object.fromEntries(variables) };
}
