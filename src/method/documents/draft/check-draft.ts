import { lengthFault } from '../count-characters.js';
import { allParts, allSections, type Problem, type Rule } from '../template/template.js';
import { textOf } from './markers.js';
import { openSlots, textSlots } from './open-slots.js';
import { lineage, type Outline, type OutlineNode } from './outline.js';
import type { Renderer } from './render-markdown.js';
import { judge } from './scope.js';

type RuleBreak = Pick<Problem, 'code' | 'message' | 'hint' | 'line'>;

function unsetVariable(name: string, { root, places }: Outline): RuleBreak[] {
  if (places.some(({ scope }) => (scope.get(name) ?? '') !== '')) return [];
  const hint = `Run \`bmad doc fill FILE --id var:${name} --text VALUE\`.`;
  return [{ code: 'missing-variable', line: root.mark.line, message: `the variable ${name} has no value`, hint }];
}

/** Tokens of a slot's own form that were copied into its text. Any other `{{…}}` is text. */
function copiedTokens({ section, marks, id }: OutlineNode): RuleBreak[] {
  const slot = marks.find(({ kind }) => kind === 'slot');
  const text = slot ? textOf(slot) : '';
  const tokens = new Set(
    allParts(section.template).flatMap((part) => (part.kind === 'value' ? `{{${part.source}}}` : [])),
  );
  const left = [...tokens].filter((token) => text.includes(token));
  const message = `"${id}" still holds ${left.join(', ')} from its template`;
  return left.length ? [{ code: 'unfilled-token', line: slot?.line, message, hint: 'Write the value there.' }] : [];
}

function outOfBounds(id: string, line: number | undefined, fault: ReturnType<typeof lengthFault>): RuleBreak[] {
  return fault ? [{ code: 'out-of-bounds', line, message: `"${id}" ${fault.message}`, hint: fault.hint }] : [];
}

function checkRule(rule: Rule, outline: Outline, shown: OutlineNode[], renderer: Renderer): RuleBreak[] {
  if (rule.kind === 'required_variable') return unsetVariable(rule.name, outline);
  if (rule.kind === 'all_variables_defined') {
    const declared = [...outline.draft.template.variables.values()].filter(({ required }) => required !== false);
    return [...declared.flatMap(({ name }) => unsetVariable(name, outline)), ...shown.flatMap(copiedTokens)];
  }
  if (rule.kind === 'no_empty_sections') {
    return shown
      .filter((place) => place.parent && place.section.title && renderer.whole(place) && !renderer.body(place))
      .map(({ id, mark }) => ({
        code: 'empty-section',
        line: mark.line,
        message: `"${id}" is empty`,
        hint: 'Fill or skip it.',
      }));
  }
  return shown
    .filter(({ section }) => section.key === rule.id && !section.repeat)
    .flatMap((place) => outOfBounds(place.id, place.mark.line, lengthFault(renderer.body(place), rule.bounds)));
}

/** A hand edit may have taken a bounded slot out of its bounds. The escapes that a table needs do not count. */
function checkBounds(shown: OutlineNode[]): RuleBreak[] {
  return shown.flatMap(textSlots).flatMap(({ id, gap, mark }) => {
    if (!gap || !mark) return [];
    const text = gap.within === 'row' ? textOf(mark).replaceAll('\\|', '|') : textOf(mark);
    return outOfBounds(id, mark.line, lengthFault(text, gap.bounds));
  });
}

function checkRequired({ places, deleted }: Outline, renderer: Renderer): RuleBreak[] {
  const isRuledOut = ({ hidden, section, parent }: OutlineNode) =>
    (hidden && (section.condition || parent?.section.repeat)) || (section.repeat && section.condition);
  const absent = places.filter(
    (place) => place.section.required && !lineage(place).some(isRuledOut) && !renderer.body(place),
  );
  const removed = deleted.filter(
    ({ section, scope }) => judge(section.condition, scope) && allSections(section).some(({ required }) => required),
  );
  const finding = (id: string, line?: number) => ({
    code: 'required',
    line,
    message: `"${id}" is required, and has no text in the document`,
    hint: 'Fill it, or undo the edit that removed it.',
  });
  return [...absent.map(({ id, mark }) => finding(id, mark.line)), ...removed.map(({ id }) => finding(id))];
}

/** All that stands between a draft and `finish`. Rules are checked once every slot is filled. */
export function checkDraft(outline: Outline, renderer: Renderer): Problem[] {
  const { file, template } = outline.draft;
  const as =
    (level: Problem['level']) =>
    (finding: RuleBreak): Problem => ({ level, file, ...finding });
  const open = openSlots(outline).filter(({ optional }) => !optional);
  if (open[0]) {
    const ids = `${open
      .slice(0, 20)
      .map(({ id }) => id)
      .join(', ')}${open.length > 20 ? ', …' : ''}`;
    const message = `${open.length === 1 ? 'a slot is' : `${open.length} slots are`} still open: ${ids}`;
    const hint = 'Fill or skip each. `bmad doc next` says what they need.';
    return [as('error')({ code: 'open-slots', line: (open[0].mark ?? open[0].place.mark).line, message, hint })];
  }
  const shown = outline.places.filter(({ hidden }) => !hidden);
  const ruled = template.rules.flatMap((rule) =>
    checkRule(rule, outline, shown, renderer)
      .map((finding) => ({
        ...finding,
        message: rule.message ? `${finding.message} (${rule.message})` : finding.message,
      }))
      .map(as(rule.advisory ? 'warning' : 'error')),
  );
  const notes: RuleBreak[] = [
    ...(template.rules.some(({ kind }) => kind === 'all_variables_defined') ? [] : shown.flatMap(copiedTokens)),
    ...outline.deleted.map(({ id }) => ({
      code: 'deleted-section',
      message: `"${id}" was deleted by hand`,
      hint: 'It is left out.',
    })),
  ];
  return [
    ...[...checkRequired(outline, renderer), ...checkBounds(shown)].map(as('error')),
    ...ruled,
    ...notes.map(as('warning')),
  ];
}
