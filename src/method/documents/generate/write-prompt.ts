import { formatYaml } from '../../../files/formats/format-yaml.js';
import { describeBounds } from '../count-characters.js';
import type { SlotView } from '../results.js';

/** What every prompt of one run starts with. */
export interface Background {
  /** The person's `--prompt`. */
  request?: string;
  inputs: { name: string; text: string }[];
}

/** The reply that leaves a section out, and the one that gives no text where none is needed. */
export const SKIP = 'SKIP';
export const NONE = 'NONE';

const block = (title: string, text: string | undefined): string[] =>
  text ? [`=== ${title} ===\n${text.trimEnd()}`] : [];

function opening({ request, inputs }: Background, preview: string): string[] {
  return [
    'You are writing one part of a document.',
    ...block('What the document is for', request),
    ...inputs.flatMap(({ name, text }) => block(`Input: ${name}`, text)),
    ...block('The document so far', preview),
  ];
}

export function slotPrompt(slot: SlotView, mayBeEmpty: boolean, preview: string, background: Background): string {
  const {
    id,
    title,
    type,
    instruction,
    bounds,
    condition,
    template,
    examples,
    columns,
    choices,
    prefix,
    language,
    mermaid_type,
    details,
  } = slot;
  const form = formatYaml({
    title,
    type,
    columns,
    choices: choices ?? undefined,
    id_prefix: prefix,
    language,
    mermaid_type,
    details,
  });
  const rules = [
    bounds && `Length: ${describeBounds(bounds)}.`,
    condition && `This part applies only if: ${condition}. If it does not, reply with the one word ${SKIP}.`,
    mayBeEmpty && `If no text is needed here, reply with the one word ${NONE}.`,
    'Nobody can answer a question, so decide from what you have here, and say what you assumed.',
    'Reply with the text for this part only: no heading for it, no preamble and no closing remark.',
  ];
  return `${[
    ...opening(background, preview),
    ...slot.context.flatMap(({ name, text }) => block(`Context: ${name}`, text)),
    ...block(`Your part: ${id}`, `${form.replace(/^\{\}\n/, '')}\n${instruction}`.trim()),
    ...block('Its form, with each {{token}} to be replaced', template),
    ...block('Examples of the style, not to be copied', examples?.join('\n')),
    ...block('Rules', rules.filter(Boolean).join('\n')),
  ].join('\n\n')}\n`;
}

export function retryPrompt(prompt: string, reply: string, fault: string): string {
  return `${[prompt.trimEnd(), ...block('Your last reply', reply), ...block('Why it was refused', fault)].join('\n\n')}\n`;
}

export function anotherPrompt(name: string, instruction: string, preview: string, background: Background): string {
  const question = `The section "${name}" can be repeated. Does the document need one more? Reply with yes or no only.`;
  return `${[...opening(background, preview), ...block(`Instruction of ${name}`, instruction), ...block('Question', question)].join('\n\n')}\n`;
}
