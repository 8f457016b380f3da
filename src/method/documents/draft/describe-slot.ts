import { formatYaml } from '../../../files/formats/format-yaml.js';
import { isRecord } from '../../../files/values.js';
import { describeBounds } from '../count-characters.js';
import type { SlotView } from '../results.js';
import { variablesIn } from '../template/parse-text.js';
import type { Part } from '../template/template.js';
import { openVariables } from './advance-draft.js';
import { textOf } from './markers.js';
import { boundsOf, namesBehind, type Slot } from './open-slots.js';
import { lineage, type Outline, type OutlineNode, titleOf } from './outline.js';
import { itemsOf } from './position.js';
import type { Renderer } from './render-markdown.js';
import { member, showParts } from './scope.js';

export interface Describing {
  outline: Outline;
  renderer: Renderer;
  /** The text of a named context, if there is one. */
  readContext(name: string): string | undefined;
  /** Places whose instruction the reader gets anyway. */
  listed?: ReadonlySet<OutlineNode>;
}

const asText = (value: unknown): string => (typeof value === 'string' ? value : formatYaml(value)).trimEnd();
const unlessEmpty = <Item>(items: Item[]): Item[] | undefined => (items.length ? items : undefined);

function contextOf(
  { place, gap, variable }: Slot,
  { outline, renderer, readContext, listed }: Describing,
): SlotView['context'] {
  const around = lineage(place).reverse();
  const guidance = around
    .filter((outer) => (variable || outer !== place) && !listed?.has(outer))
    .map(({ id, section, scope }) => ({
      name: `instruction of ${id || 'the document'}`,
      text: showParts(section.instruction, scope),
    }));
  if (variable) return guidance.filter(({ text }) => text);
  const sources = (place.parent ? namesBehind(place) : []).map((name) => {
    const source = outline.find(name, place);
    const value = source ? renderer.body(source) : (place.scope.get(name) ?? readContext(name));
    return {
      name,
      text: value === undefined ? 'Not supplied. Find it in the project, or ask the user.' : asText(value),
    };
  });
  const data = around
    .flatMap(({ section }) =>
      section.data.length ? Object.entries(member(outline.draft.origin.data, section.key) ?? {}) : [],
    )
    .map(([name, value]) => ({ name, text: asText(value) }));
  const named = gap?.context === undefined ? [] : [{ name: gap.context, text: readContext(gap.context) ?? '' }];
  return [...guidance, ...sources, ...data, ...named].filter(({ text }) => text);
}

function describeVariable({ variable, place }: Slot, { outline }: Describing): Partial<SlotView> {
  const { name = '', token, condition, isProse } = variable ?? {};
  const { description, type } = outline.draft.template.variables.get(name) ?? {};
  const about = `${description ? ` ${description}` : ''}${type ? ` (${type})` : ''}`;
  if (condition && isProse) return { instruction: `Answer yes or no: ${condition}`, choices: ['yes', 'no'] };
  if (condition) return { instruction: `Give the value of ${name}, which decides "${condition}".${about}` };
  return {
    instruction: `Give only the words that take the place of {{${token}}}.${about}`,
    choices:
      isProse && token?.includes('|')
        ? token.split('|').map((choice) => choice.trim())
        : member(place.section.choices, name),
  };
}

function describeText(slot: Slot): Partial<SlotView> {
  const { place, gap, mark, decides, optional } = slot;
  const { section, scope } = place;
  const bounds = boundsOf(slot);
  const notes = [showParts(section.instruction, scope), showParts(gap?.instruction ?? [], scope)];
  const note = (words: string) => notes.push(words);
  showParts(section.title ?? [], scope, note);
  const template = gap ? '' : showParts(section.template, scope, note);
  const unnamed = variablesIn([section.prefix ?? [], ...(section.columns ?? [])].flat()).filter(
    (name) => scope.get(name) === undefined,
  );
  const isDecision = decides && (!mark || (!gap && section.slot === 'lead-in'));
  if (gap?.bounds) note(`Write ${describeBounds(gap.bounds)} for the place marked [to write: ${slot.id}].`);
  else if (isDecision) note('If the condition holds, answer yes. If not, skip this section.');
  else if (optional) note('The sections below this one have their own slots. Fill this one only for text above them.');
  else if (!notes.some(Boolean))
    note(`Write ${section.title ? 'the section' : 'this part of'} "${titleOf(place) ?? section.id}".`);
  return {
    type: isDecision ? 'decision' : section.type,
    instruction: notes.filter(Boolean).join('\n\n'),
    bounds,
    choices: section.choices ?? lineage(place).find((outer) => isRecord(outer.section.choices))?.section.choices,
    condition: decides ? section.condition?.source : undefined,
    optional: optional || undefined,
    variables: place.parent ? unlessEmpty([...openVariables(place).keys(), ...unnamed]) : undefined,
    template: template || undefined,
    columns: section.columns?.map((column) => showParts(column, scope)),
    prefix: section.prefix && showParts(section.prefix, scope, () => {}),
    language: section.language,
    mermaid_type: section.diagram,
    examples: section.examples,
    details: section.details,
    text: (mark && textOf(mark)) || undefined,
  };
}

/** A heading of a Markdown template, with the slots in it as the preview shows them. */
function showHeading(parts: Part[], { marks, scope }: OutlineNode): string {
  const shown = parts.map((part): Part => {
    if (part.kind !== 'gap') return part;
    const mark = marks.find(({ id }) => id === part.suffix);
    return { kind: 'text', text: (mark && textOf(mark)) || `[to write: ${part.suffix}]` };
  });
  return showParts(shown, scope);
}

export function describeSlot(slot: Slot, describing: Describing): SlotView {
  const { id, place, batch, gap, variable } = slot;
  const around = lineage(place);
  const described = variable ? describeVariable(slot, describing) : describeText(slot);
  const { type = variable && 'variable', instruction = '', bounds = null, choices = null, ...rest } = described;
  return {
    id,
    title: gap?.title ? showHeading(gap.title, place) : titleOf(place),
    type,
    batch,
    instruction,
    bounds,
    choices,
    elicit: !variable && around.some(({ section }) => section.elicit),
    repeats: unlessEmpty(around.filter((outer) => outer.section.repeat && !itemsOf(outer)).map((group) => group.id)),
    ...rest,
    context: contextOf(slot, describing),
  };
}
