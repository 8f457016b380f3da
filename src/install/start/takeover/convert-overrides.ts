import type { Wanted } from '../../../change/wanted.js';
import { textContent } from '../../../files/content.js';
import type { Diagnostic, Warn } from '../../../files/errors.js';
import { formatTomlValue } from '../../../files/formats/edit-toml.js';
import { readYamlMap } from '../../../files/formats/read-yaml.js';
import { listFolder, lstatIfPresent } from '../../../files/probe.js';
import { isRecord } from '../../../files/values.js';
import type { Module } from '../../../modules/module.js';
import { readTextField } from '../../../modules/read-variable.js';
import { MANIFESTS, teamOverride } from '../../../project/layout.js';
import { locate, type Place } from '../../../project/place.js';
import type { OldInstall } from './find-old-install.js';

type Data = Record<string, unknown>;

const OLD_FOLDER = `${MANIFESTS}/agents`;

const recordOf = (data: unknown): Data => (isRecord(data) ? data : {});
const textOf = (data: unknown): string => readTextField(data)?.trim() ?? '';
const listOf = (data: unknown): unknown[] => [data ?? []].flat();

/** The dotted keys that hold something, apart from `known`. */
function otherKeys(data: Data, known: string[], prefix = ''): string[] {
  return Object.entries(data).flatMap(([key, value]) => {
    if (known.includes(key)) return [];
    return isRecord(value) ? otherKeys(value, [], `${prefix}${key}.`) : textOf(value) ? prefix + key : [];
  });
}

function convertMenu(data: Data, lost: string[]): Record<string, string>[] {
  const prompts = new Map(
    listOf(data.prompts).map((prompt) => [`#${textOf(recordOf(prompt).id)}`, textOf(recordOf(prompt).content)]),
  );
  const unused = new Set(prompts.keys());
  const menu = listOf(data.menu).flatMap((entry) => {
    const item = recordOf(entry);
    const code = textOf(item.trigger)
      .replace(/^\*/, '')
      .replace(/ or fuzzy match.*/, '');
    const [action, file] = [textOf(item.action), textOf(item.workflow) || textOf(item.exec)];
    const prompt = file ? `Read ${file} and follow it.` : /^#\S+$/.test(action) ? prompts.get(action) : action;
    if (!code || !prompt) {
      lost.push(
        `the menu item "${code || textOf(item.description)}", which has no ${code ? 'action that exists' : 'trigger'}`,
      );
      return [];
    }
    if (!file) unused.delete(action);
    lost.push(
      ...otherKeys(item, ['trigger', 'description', 'workflow', 'exec', ...(file ? [] : ['action'])], `menu.${code}.`),
    );
    return { code, description: textOf(item.description) || code, prompt };
  });
  lost.push(...[...unused].map((id) => `the prompt ${id}, which no menu item uses`));
  return menu;
}

/** The TOML for an old customize.yaml, if it says anything, and what had no equivalent. */
function convertOverride(data: Data): { toml?: string; lost: string[] } {
  const persona = recordOf(data.persona);
  const lost = [
    ...otherKeys(data, ['persona', 'memories', 'critical_actions', 'menu', 'prompts']),
    ...otherKeys(persona, ['role', 'identity', 'communication_style', 'principles'], 'persona.'),
  ];
  const texts = (list: unknown) => listOf(list).map(textOf).filter(Boolean);
  const fields = {
    role: textOf(persona.role),
    identity: textOf(persona.identity),
    communication_style: textOf(persona.communication_style),
    principles: texts(persona.principles),
    persistent_facts: texts(data.memories),
    activation_steps_prepend: texts(data.critical_actions),
  };
  const lines = (table: Record<string, string | string[]>) =>
    Object.entries(table).flatMap(([key, value]) => {
      const text = Array.isArray(value)
        ? `[\n${value.map((item) => `  ${formatTomlValue(item)},\n`).join('')}]`
        : formatTomlValue(value);
      return value.length ? `${key} = ${text}\n` : [];
    });
  const blocks = [
    ...(lines(fields).length ? [`[agent]\n${lines(fields).join('')}`] : []),
    ...convertMenu(data, lost).map((item) => `[[agent.menu]]\n${lines(item).join('')}`),
  ];
  return { toml: blocks.join('\n') || undefined, lost };
}

/** Converts each `<module>-<agent>.customize.yaml` that is not empty. The originals stay. */
export function wantConvertedOverrides(
  wanted: Wanted,
  place: Place,
  old: OldInstall,
  modules: readonly Module[],
  warn: Warn,
): Diagnostic[] {
  const skills = new Set(modules.flatMap((module) => module.skills.map(({ name }) => name)));
  return listFolder(locate(place, OLD_FOLDER)).flatMap(({ name }) => {
    const stem = /^([\w-]+)\.customize\.ya?ml$/.exec(name)?.[1];
    if (!stem) return [];
    const file = locate(place, `${OLD_FOLDER}/${name}`);
    const module = old.modules.findLast((entry) => stem.startsWith(`${entry.name}-`))?.name ?? stem.split('-')[0] ?? '';
    const agent = stem.slice(module.length + 1) || stem;
    const skill = skills.has(`bmad-${module}-agent-${agent}`) ? `bmad-${module}-agent-${agent}` : `bmad-agent-${agent}`;
    const target = teamOverride(skill);
    const { toml, lost } = convertOverride(readYamlMap(file, warn).data);
    const leftBehind = (message: string, hint: string) => warn({ code: 'override-not-converted', file, message, hint });
    if (lost.length)
      leftBehind(
        `there is no equivalent for ${lost.join('; ')}`,
        `The file stays. A sentence in persistent_facts of ${target} may serve.`,
      );
    if (!toml) return [];
    if (wanted.has(target) || lstatIfPresent(locate(place, target))) {
      leftBehind(`this is not converted, because ${target} exists`, 'Merge what you still need into that file.');
      return [];
    }
    if (!skills.has(skill))
      leftBehind(`no installed agent is called ${skill}`, `Rename ${target} for the agent that should have it.`);
    wanted.set(target, { kind: 'merged', content: textContent(`# Converted from ${OLD_FOLDER}/${name}\n\n${toml}`) });
    const hint = toml.includes('\nprinciples =')
      ? "Its principles now add to the agent's own, where they used to replace them."
      : undefined;
    return { code: 'override-converted', file, message: `converted to ${target}`, hint };
  });
}
