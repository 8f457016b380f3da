// The short text form of open slots. An agent pays for each character, so nothing in it is said twice.
import { listSome } from '../../files/text/list-some.js';
import { describeBounds } from './count-characters.js';
import { describeSlot } from './draft/describe-slot.js';
import { openSlots, type Slot, textSlots } from './draft/open-slots.js';
import { isAnswered, type Outline } from './draft/outline.js';
import { chosenSlots, describingFor, modeOf } from './next-slots.js';
import type { NextOptions, SlotView } from './results.js';
import type { Workspace } from './workspace.js';

/** What `describeSlot` says of a slot that has no instruction of its own. The headline and the preview say as much. */
const STOCK_LINE = /^Write (?:the section ".*"|.* for the place marked \[to write: [\w-]+\])\.$/m;

/** The same for a slot in every copy of a repeat. */
const kindOf = ({ place, gap, variable }: Slot): string =>
  `${place.section.key} ${variable?.name ?? gap?.suffix ?? ''}`;

/** The kinds of slot whose instructions a writer of this draft has had: those that are open or filled. */
export function knownSlots(outline: Outline): Set<string> {
  const filled = outline.places.flatMap(textSlots).filter(({ mark }) => mark && isAnswered(mark));
  return new Set([...openSlots(outline), ...filled].map(kindOf));
}

function headline(view: SlotView, offersElicit: boolean): string {
  const { id, title, type, bounds, choices } = view;
  const facts = [
    type,
    view.language ?? view.mermaid_type,
    view.columns && `columns ${view.columns.join(' | ')}`,
    view.prefix && `prefix ${view.prefix}`,
    bounds && describeBounds(bounds),
    choices && `choices ${JSON.stringify(choices)}`,
    view.variables && `variables ${view.variables.join(' ')}`,
    view.repeats && `repeats ${view.repeats.join(' in ')}`,
    view.optional && 'optional',
    view.elicit && offersElicit && 'elicit',
  ].filter(Boolean);
  const heading = title && title.toLowerCase() !== id ? ` "${title}"` : '';
  return `[${id}]${heading}${facts.length ? ` (${facts.join('; ')})` : ''}`;
}

/** A variable that a listed slot names among its `variables` needs no entry of its own. */
function withoutNamedVariables(slots: Slot[], outline: Outline): Slot[] {
  const places = new Set(slots.filter(({ variable }) => !variable).map(({ place }) => place));
  return slots.filter(({ variable, place }) => {
    const needsWords = !variable || variable.isProse || variable.condition || !place.parent;
    return needsWords || outline.draft.template.variables.get(variable.name)?.description || !places.has(place);
  });
}

function describeAll(chosen: Slot[], outline: Outline, options: NextOptions, workspace: Workspace): string[] {
  const { template } = outline.draft;
  const mode = modeOf(outline.draft, options);
  const slots = withoutNamedVariables(chosen, outline);
  const listed = new Set(slots.filter(({ variable }) => !variable).map(({ place }) => place));
  const describing = { ...describingFor(outline, workspace), listed };
  const said = new Map<string, string>();
  const once = (id: string, label: string, text: string | undefined): string[] => {
    if (!text) return [];
    const first = text.length > 60 ? said.get(text) : undefined;
    if (!first) said.set(text, id);
    return [label + (first ? `As for ${first}.` : text)];
  };
  // A section's instruction holds for all that is in it, so it needs no reminder.
  const isSaid = (name: string, text: string) => name.startsWith('instruction of ') && said.has(text);
  const views = slots.map((slot) => ({ slot, view: describeSlot(slot, describing) }));
  const entries = views.map(({ slot, view }) => {
    const { id, examples = [], details } = view;
    const context = view.context.flatMap(({ name, text }) =>
      outline.find(name, slot.place)
        ? `Write from the section ${name}.`
        : once(id, `Context, ${name}: `, isSaid(name, text) ? '' : text),
    );
    return [
      headline(view, mode === 'interactive') + (slot.gap?.bounds ? ` batch ${view.batch}` : ''),
      ...once(id, 'Only if: ', view.condition),
      ...once(id, '', view.instruction.replace(STOCK_LINE, '').trim()),
      ...context,
      ...once(id, 'Form:\n', view.template),
      ...examples.flatMap((example) => once(id, 'Example:\n', example)),
      ...once(id, 'Details: ', details && JSON.stringify(details)),
      ...once(id, 'Now:\n', view.text),
    ].join('\n');
  });
  const elicits = mode === 'interactive' && template.elicitation && views.some(({ view }) => view.elicit);
  return [...entries, ...(elicits ? [`Elicitation: ${JSON.stringify(template.elicitation)}`] : [])];
}

function openLine(outline: Outline, open: Slot[]): string {
  const ids = withoutNamedVariables(open, outline).flatMap(({ id, optional }) => (optional ? [] : id));
  if (!ids.length) return 'No slot is open.';
  return `Open: ${listSome(ids, 8)}.`;
}

/** Every open slot with its instruction, or the one that `id` names. */
export function briefSlots(outline: Outline, options: NextOptions, workspace: Workspace): string {
  const { template } = outline.draft;
  const open = openSlots(outline);
  const chosen = chosenSlots(outline, open, { ...options, all: true });
  const mode = modeOf(outline.draft, options);
  const hasBounded = chosen.some(({ gap }) => gap?.bounds);
  return [
    ...(mode === 'interactive' || template.dialect === 'markdown' ? [] : [`Mode: ${mode}.`]),
    ...describeAll(chosen, outline, options, workspace),
    ...(hasBounded ? [`Preview:\n${describingFor(outline, workspace).renderer.whole(outline.root)}`] : []),
    ...(open.some(({ optional }) => !optional) ? [] : [openLine(outline, open)]),
  ].join('\n');
}

/** After a fill: the instructions of the slots that it brought up, and the ids of all that are open. */
export function briefNews(
  outline: Outline,
  known: ReadonlySet<string>,
  options: NextOptions,
  workspace: Workspace,
): string {
  const open = openSlots(outline);
  const fresh = open.filter((slot) => !known.has(kindOf(slot)));
  return [...describeAll(fresh, outline, options, workspace), openLine(outline, open)].join('\n');
}
