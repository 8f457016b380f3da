import { parseYamlMap } from '../../files/formats/read-yaml.js';
import { isRecord } from '../../files/values.js';
import { readTextField } from '../read-variable.js';
import { bulletItems, notAnAgent, type OlderAgent, type OlderCommand, oneLine } from './older-agent.js';

type Data = Record<string, unknown>;

const OBSOLETE = [
  'id',
  'module',
  'type',
  'hasSidecar',
  'webskip',
  'discussion',
  'localskip',
  'IDE-FILE-RESOLUTION',
  'REQUEST-RESOLUTION',
];

const text = (data: unknown): string => readTextField(data)?.trim() ?? '';
const record = (data: unknown): Data => (isRecord(data) ? data : {});
const list = (data: unknown): unknown[] => (data == null ? [] : Array.isArray(data) ? data : [data]);
const sentences = (data: unknown): string[] =>
  typeof data === 'string' ? bulletItems(data) : list(data).map(text).filter(Boolean);

/** Sorts the keys that a reader did not take into those that do not matter and those that do. */
function leftOver(...parts: [prefix: string, rest: Data][]): Pick<OlderAgent, 'lost' | 'obsolete'> {
  const entries = parts.flatMap(([prefix, rest]) =>
    Object.entries(rest).flatMap(([key, value]) => (text(value) ? { key, name: prefix + key, value } : [])),
  );
  return {
    lost: entries
      .filter(({ key }) => !OBSOLETE.includes(key))
      .map(({ name, value }) => `${name}: ${oneLine(text(value))}`),
    obsolete: entries.filter(({ key }) => OBSOLETE.includes(key)).map(({ name }) => name),
  };
}

/** A `multi` item groups several commands, each a map from its name to a list of one-key maps. */
function readCommands(item: unknown): OlderCommand[] {
  if (!isRecord(item)) return [{ trigger: text(item), description: '', attributes: new Map() }];
  if (item.triggers) {
    return list(item.triggers).flatMap((group) => {
      if ('input' in record(group) || 'trigger' in record(group)) return readCommands(group);
      return Object.entries(record(group)).flatMap(([name, parts]) =>
        readCommands(
          Object.fromEntries([['description', name], ...list(parts).flatMap((part) => Object.entries(record(part)))]),
        ),
      );
    });
  }
  const { trigger, cmd, input, description, type: _, ...rest } = item;
  const attributes = new Map(Object.entries(rest).map(([key, value]) => [key, text(value)]));
  return [{ trigger: text(trigger ?? cmd ?? input), description: text(description), attributes }];
}

/** Reads a `*.agent.yaml`. */
export function readYamlAgent(source: string, file: string, firstLine = 1): OlderAgent {
  const { agent, ...beside } = parseYamlMap(source, file, firstLine).data;
  if (!isRecord(agent) || !(isRecord(agent.metadata) || isRecord(agent.persona))) {
    throw notAnAgent(file, 'it has no agent.metadata or agent.persona');
  }
  const { metadata, persona, critical_actions, memories, prompts, menu, commands, ...rest } = agent;
  const { name, title, icon, capabilities, description, ...otherMetadata } = record(metadata);
  const { role, identity, communication_style, principles, ...otherPersona } = record(persona);
  return {
    file,
    name: text(name),
    title: text(title),
    icon: text(icon),
    purpose: [description, capabilities].flatMap((data) => list(data).map(text)).join(', '),
    role: text(role),
    identity: text(identity),
    style: text(communication_style),
    principles: sentences(principles),
    actions: sentences(critical_actions),
    facts: sentences(memories),
    prompts: new Map(
      list(prompts).map((prompt, index) => {
        const { id, ...parts } = isRecord(prompt) ? prompt : { id: '', prompt };
        return [text(id) || `prompt-${index + 1}`, Object.values(parts).map(text).join('\n\n')];
      }),
    ),
    commands: [...list(menu), ...list(commands)].flatMap(readCommands),
    ...leftOver(['', beside], ['agent.', rest], ['metadata.', otherMetadata], ['persona.', otherPersona]),
  };
}

/** `*edit {file} - Edit a file` is a usage and what it does. */
function splitUsage(command: string): [usage: string, does: unknown] {
  const [usage = '', ...does] = command.split(' - ');
  return [usage, does.join(' - ')];
}

/** Reads the yaml block of a Markdown agent, the form before `*.agent.yaml`. */
export function readMarkdownAgent(source: string, file: string, firstLine: number): OlderAgent {
  const { agent, persona, commands, core_principles: above, ...rest } = parseYamlMap(source, file, firstLine).data;
  if (!isRecord(agent)) throw notAnAgent(file, 'its yaml block has no agent', firstLine);
  const { name, title, icon, whenToUse, customization, ...otherMetadata } = agent;
  const { role, identity, focus, style, core_principles, ...otherPersona } = record(persona);
  const entries = list(commands).flatMap((item) => (isRecord(item) ? Object.entries(item) : [splitUsage(text(item))]));
  return {
    file,
    name: text(name),
    title: text(title),
    icon: text(icon),
    purpose: text(whenToUse),
    role: text(role),
    identity: [identity, focus].map(text).filter(Boolean).join('. '),
    style: text(style),
    principles: [core_principles, above].flatMap(sentences),
    actions: sentences(customization),
    facts: [],
    prompts: new Map(),
    commands: entries.map(([usage, does]) => {
      const [trigger = '', ...params] = usage.split(' ');
      const attributes = new Map([
        ['action', text(does)],
        ['params', params.join(' ')],
      ]);
      return { trigger, description: text(does).split('\n')[0] ?? '', attributes };
    }),
    ...leftOver(['', rest], ['agent.', otherMetadata], ['persona.', otherPersona]),
  };
}
