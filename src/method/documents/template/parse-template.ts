import { BmadError } from '../../../files/errors.js';
import { pathsIn, rootName } from './parse-expression.js';
import { variablesIn } from './parse-text.js';
import { conditionsOf, readConditions } from './read-conditions.js';
import { readMarkdownTemplate } from './read-markdown-template.js';
import { readYamlTemplate } from './read-yaml-template.js';
import { allSections, type DraftFormat, type Problem, partsOf, type Report, type Template } from './template.js';

export interface ParsedTemplate {
  /** Missing when the text could not be read at all. It is not fit for use while `problems` holds an error. */
  template?: Template;
  problems: Problem[];
}

function isYaml(text: string, file: string): boolean {
  if (/\.(md|markdown)$/i.test(file)) return false;
  return /\.(ya?ml|json)$/i.test(file) || /^(sections|template):/m.test(text);
}

/** Reads any dialect, and collects every problem rather than the first. */
export function parseTemplate(text: string, file: string, format: DraftFormat = 3): ParsedTemplate {
  const problems: Problem[] = [];
  const report: Report = (level, line, message, hint) => {
    problems.push({ level, code: level === 'error' ? 'bad-template' : 'loose-template', file, line, message, hint });
  };
  try {
    const template = isYaml(text, file)
      ? readYamlTemplate(text, file, report)
      : readMarkdownTemplate(text, file, report, format);
    if (format > 2) readConditions(template, report);
    return { template, problems: problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)) };
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    return { problems: [{ level: 'error', line: 1, hint: '', ...error.diagnostic }] };
  }
}

/** Throws the first error, and says how to see the others. */
export function requireTemplate({ template, problems }: ParsedTemplate): Template {
  const [first, ...others] = problems.filter(({ level }) => level === 'error');
  if (template && !first) return template;
  const { level: _, ...diagnostic } = first as Problem;
  const more = others.length ? ` \`bmad doc validate\` lists this and ${others.length} more.` : '';
  throw new BmadError({ ...diagnostic, hint: diagnostic.hint + more });
}

/** The variables that a condition reads. */
export function conditionNames({ root }: Template): Set<string> {
  const paths = allSections(root)
    .flatMap(conditionsOf)
    .flatMap(({ expression }) => pathsIn(expression));
  return new Set(paths.map(({ name }) => rootName(name)));
}

/** Every variable that the template declares or reads. */
export function variableNames(template: Template): Set<string> {
  const used = allSections(template.root).flatMap((section) => [
    ...variablesIn(partsOf(section).filter((part) => part.kind !== 'gap')),
    ...[section.condition?.expression, section.repeat?.list].flatMap(pathsIn).map(({ name }) => rootName(name)),
    ...section.data.flatMap(({ path }) => [...path.matchAll(/\{\{\s*([\w-]+)/g)].flatMap(([, name]) => name ?? [])),
  ]);
  return new Set([...template.variables.keys(), ...template.shared, ...used]);
}
