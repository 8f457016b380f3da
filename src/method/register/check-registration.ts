import { recordRows } from '../../catalog/merge-help-rows.js';
import type { Warn } from '../../files/errors.js';
import type { Place } from '../../project/place.js';
import { readRegistrations } from '../../project/registrations.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { moduleAt } from './find-definition.js';
import { checkInit, defaultsOf } from './init-module.js';
import { bareCore } from './plan-answers.js';

/** Whether the module that a skill carries is registered as it is now, and the questions that registering asks. */
export function checkRegistration(place: Place, skill: string, warn: Warn) {
  const module = moduleAt(skill, warn);
  const { code, data } = module.definition;
  const { status, core_module } = checkInit(place, { module: code, skillPath: skill }, warn).report;
  const record = readRegistrations(takeSnapshot(place)).find((registration) => registration.code === code);
  const changed =
    record &&
    JSON.stringify([record.data, record.helpRows]) !== JSON.stringify([data, recordRows(module.helpRows ?? [])]);
  const variables = [...(core_module ? [{ definition: bareCore() }] : []), module].flatMap((asking) =>
    Object.entries(defaultsOf(place, asking, [], warn).variables),
  );
  return {
    status: status !== 'ready' ? 'unregistered' : changed ? 'outdated' : 'ready',
    module: code,
    root: place.root,
    questions: variables.flatMap(([key, { result: _, value: __, ...question }]) =>
      question.prompt ? { key, ...question } : [],
    ),
  };
}
