import type { AgentDraft } from '../write-skill.js';
import { type OlderCommand, oneLine } from './older-agent.js';
import { alternativePaths } from './older-paths.js';

export interface CommandContext {
  /** The file inside the new skill for each prompt's id. */
  promptFiles: Map<string, string>;
  /** The skill that now stands for the workflow at an older path, if there is one. */
  skillFor(path: string): string | undefined;
  /** Brings the paths in a text up to date. */
  modernize(text: string): string;
  lose(what: string): void;
  note(what: string): void;
}

const WORKFLOWS = ['workflow-install', 'run-workflow', 'workflow'];
const HANDLERS = [...WORKFLOWS, 'exec', 'task', 'route'];

/** A path in words, where `{a|b}` is a choice. */
function inWords(given: string): string {
  const choices = alternativePaths(given);
  return choices.length > 1 ? `the first that exists of ${choices.join(' and ')}` : given;
}

const EXTRAS: Record<string, (value: string) => string> = {
  tmpl: (file) => `Use as the template ${inWords(file)}.`,
  data: (data) => `Take this as its data: ${inWords(data)}`,
  checklist: (file) => `Use as the checklist ${inWords(file)}.`,
  document: (file) => `The document is ${inWords(file)}.`,
  params: (params) => `The user may give these parameters: ${params}`,
};
const KNOWN = [...HANDLERS, ...Object.keys(EXTRAS), 'validate-workflow', 'action', 'if', 'ide-only', 'web-only'];

/** How to run one of the older kinds of workflow file. */
export function runInstruction(file: string): string {
  if (!alternativePaths(file).some((choice) => /\.ya?ml$/.test(choice))) return `Read ${inWords(file)} and follow it.`;
  return `Read ${inWords(file)}, a workflow definition. Fill in its variables from the configuration, then follow the file that its "instructions" key names, with its template and checklist if it has them.`;
}

/**
 * `validate-workflow` names the document to check, and a `workflow` beside it only says whose checklist to use.
 * Many agents name the workflow in its place, and then the document is the one that the workflow wrote.
 */
function checkInstruction(validated: string, workflow: string | undefined, hasChecklist: boolean): string {
  const namesWorkflow = alternativePaths(validated).some((choice) => /(^|\/)workflow[\w-]*\.(ya?ml|md)$/.test(choice));
  const document = namesWorkflow
    ? 'the latest document that this workflow wrote (ask if that is unclear)'
    : `the document ${inWords(validated)}`;
  const source = namesWorkflow ? validated : workflow;
  const check = `Check ${document} against the checklist, item by item, and report what fails.`;
  if (hasChecklist) return source ? `Do not run the workflow ${inWords(source)}. ${check}` : check;
  if (!source) return `${check} Use the checklist of the workflow that wrote it, or ask for one.`;
  return `Take the checklist of the workflow ${inWords(source)}, and do not run that workflow. ${check}`;
}

/** `CP or fuzzy match on create-prd` and `*plan|*p` are each a code and its other names. */
function namesOf({ trigger }: OlderCommand): string[] {
  const names = trigger.split(/\||\bor fuzzy match(?: on)?\b/).map((name) => oneLine(name).replace(/^\*+/, ''));
  return names.filter((name) => /[\p{L}\p{N}]/u.test(name));
}

const BUILT_IN = /^(help|menu|menu or help|exit|dismiss|exit, leave.*)$/i;

function whyDropped(code: string, isBuiltIn: boolean, attributes: Map<string, string>): string | undefined {
  if (!code) return 'a separator in the menu';
  if (code === 'SECTION' && !attributes.size) return 'a heading in the menu';
  if (isBuiltIn) return `the command ${code}, which every agent has`;
  return attributes.get('web-only') === 'true' ? `the command ${code}, which was for web bundles only` : undefined;
}

/** The menu item for an older command. There is none for a separator or a command that every agent has. */
export function convertCommand(command: OlderCommand, context: CommandContext): AgentDraft['menu'][number] | undefined {
  const { lose, note, modernize, promptFiles } = context;
  const attributes = new Map([...command.attributes].filter(([, value]) => value));
  const [action, validated, condition] = ['action', 'validate-workflow', 'if'].map((key) => attributes.get(key));
  const firstOf = (keys: string[]) => keys.map((key) => attributes.get(key)).find(Boolean);
  const target = firstOf(HANDLERS.filter((key) => !(validated && WORKFLOWS.includes(key))));
  const choices = alternativePaths(target ?? '');
  const names = namesOf(command);
  const [code = target || action || validated ? 'item' : '', ...aliases] = names;
  const dropped = whyDropped(code, !target && names.some((name) => BUILT_IN.test(name)), attributes);
  if (dropped) {
    note(`Dropped ${dropped}.`);
    return undefined;
  }
  for (const [key, value] of attributes) if (!KNOWN.includes(key)) lose(`${key}="${value}" of the command ${code}`);

  const label = oneLine(command.description).replace(`[${code}]`, '').trim() || aliases[0] || code;
  const description = aliases.length ? `${label} (also: ${aliases.join(', ')})` : label;
  // A file of the agent's own bundle comes before a skill of the same name.
  const skillFor = (file: string) =>
    modernize(file).startsWith('{skill-root}') ? undefined : context.skillFor(modernize(file));
  const skill = target && (/^skill:\s*(.+)/.exec(target)?.[1] ?? skillFor(choices[0] ?? ''));
  const steps = condition ? [`Do this only if this holds, and otherwise say why not: ${condition}.`] : [];
  if (target === 'todo') {
    note(`The workflow of ${code} was never built. The item says so when it is chosen.`);
    steps.push('Tell the user that this has not been built yet.');
  } else if (skill) {
    steps.push(`Invoke the ${skill} skill.`);
  } else if (target && choices.every((choice) => /^\S+$/.test(choice))) {
    const needed = modernize(inWords(target));
    if (!needed.startsWith('{skill-root}'))
      note(`${code} still needs ${needed}. If a skill does that work now, name the skill in its menu item.`);
    steps.push(runInstruction(target));
  } else if (target) {
    steps.push(target);
  }
  if (validated) steps.push(checkInstruction(validated, firstOf(WORKFLOWS), attributes.has('checklist')));
  const id = /^#(\S.{0,60})$/.exec(action ?? '')?.[1];
  if (id !== undefined && !promptFiles.has(id))
    lose(`the action of ${code}: there is no prompt "${id}", so its description stands in`);
  else if (action) steps.push(id === undefined ? action : `Read {skill-root}/${promptFiles.get(id)} and follow it.`);
  if (steps.length === Number(Boolean(condition))) steps.push(label);
  for (const [key, value] of attributes) if (Object.hasOwn(EXTRAS, key)) steps.push(EXTRAS[key]?.(value) ?? '');
  return skill && steps.length === 1
    ? { code, description, skill }
    : { code, description, prompt: modernize(steps.join(' ')) };
}
