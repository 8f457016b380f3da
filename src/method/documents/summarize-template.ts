import type { SlotSummary, TemplateSummary } from './results.js';
import { variableNames } from './template/parse-template.js';
import { allSections, gapsOf, type Template } from './template/template.js';

export function summarizeTemplate(template: Template): TemplateSummary {
  const { id, name, version, dialect, format, filename, mode, root, variables } = template;
  const sections = allSections(root);
  const repeated = new Set(sections.flatMap(({ repeat }) => (repeat ? allSections(repeat.each) : [])));
  const slots = sections.flatMap((section): SlotSummary[] => {
    const { key, line, type, bounds, condition, slot } = section;
    const common = {
      condition: condition?.source,
      repeats: repeated.has(section) || undefined,
      elicit: section.elicit || undefined,
    };
    return [
      ...gapsOf(section).map((gap) => ({
        id: key + gap.suffix,
        line: gap.line ?? line,
        batch: gap.batch,
        bounds: gap.bounds,
        context: gap.context,
        ...common,
      })),
      ...(slot ? [{ id: key, line, type, bounds, optional: slot === 'lead-in' || undefined, ...common }] : []),
    ];
  });
  const asked = [...variableNames(template)].filter((variable) => template.shared.has(variable));
  const describe = (variable: string) => {
    const { line: _, ...declared } = variables.get(variable) ?? {};
    return { ...declared, name: variable };
  };
  return { template: { id, name, version, dialect, format, filename, mode }, variables: asked.map(describe), slots };
}
