import path from 'node:path';
import type { Diagnostic } from '../../files/errors.js';
import { isInside, relativePath } from '../../files/paths.js';
import type { Review } from '../../install/report/review.js';
import { homeCustom, isLocalName } from '../../project/layout.js';
import { stripControls } from '../output.js';
import { commitLists, descriptionList, withSizes } from './review-details.js';

type Quote = (text: string) => string;

/** This list is never cut short. */
export const STARTS = 'New or changed, and starting by itself';

/** A title and its items, for each kind of change that calls for a closer look. */
export function reviewLists(review: Review, quote: Quote): [string, string[]][] {
  const { scripts, allowedTools, hooks, starts, overrides } = review;
  const fates = { changed: 'has changed', removed: 'is removed, so nothing reads it' };
  return [
    [STARTS, starts.map(({ kind, part, command }) => `${kind} ${quote(part)}: ${quote(command)}`)],
    [
      'New or changed scripts',
      scripts.map(({ path: file, change }) => `${quote(file)} (${change === 'added' ? 'new' : change})`),
    ],
    ['New allowed-tools', allowedTools.map(({ skill, added }) => `${quote(skill)}: ${added.map(quote).join(', ')}`)],
    ['New or changed hooks', hooks.map(quote)],
    [
      'Overrides affected',
      overrides.map(({ skill, file, change }) => `${quote(file)}: ${quote(skill)} ${fates[change]}`),
    ],
    descriptionList(review, quote),
  ];
}

const oneLine = (text: string) => stripControls(text.replace(/\s+/g, ' '));

/** A source chooses these words. In a code span they cannot add a link, an image or a mention to the pull request. */
function codeSpan(text: string): string {
  const runs = text.match(/`+/g) ?? [];
  const fence = '`'.repeat(Math.max(0, ...runs.map((run) => run.length)) + 1);
  const space = runs.length ? ' ' : '';
  return fence + space + oneLine(text) + space + fence;
}

/** The commands in the hint of a stranded item. Each is one line that starts with `bmad`, so it cannot close its fence. */
function mendingSteps({ code, hint = '' }: Diagnostic): string {
  const steps = code.startsWith('override-') ? [...hint.matchAll(/^ {2}(To [a-z ]+:)\n {4}(bmad .*)$/gm)] : [];
  return steps.map(([, does, command]) => `\n\n  ${does}\n\n  \`\`\`sh\n  ${command}\n  \`\`\``).join('');
}

/** GitHub refuses a description of more than 65,536 characters. */
const MAX_ITEMS = 60;

interface Run {
  root: string;
  review: Review;
  notes: Diagnostic[];
  warnings: Diagnostic[];
  errors: Diagnostic[];
}

/** The text of a pull request. It names no file outside the project, and none that holds personal values. */
export function formatReview({ root, review, notes, warnings, errors }: Run): string {
  const shared = (diagnostics: Diagnostic[]) =>
    diagnostics.flatMap(({ file, line, message }) => {
      const name = file && relativePath(root, path.resolve(root, file));
      const isOwn = file && isInside(root, path.resolve(root, file));
      if (name && (/\.user(\.toml$|\/)/.test(name) || isLocalName(name))) return [];
      if (file && isInside(homeCustom(), path.resolve(root, file))) return [];
      const place = isOwn ? `${name}${line ? `:${line}` : ''}: ` : '';
      return codeSpan(place + message.replaceAll(root + path.sep, ''));
    });
  const modules = review.modules.map(({ code, source, from, to }) => {
    const moved = from === to ? 'changed' : [from, to].flatMap((one) => (one ? codeSpan(one) : [])).join(' → ');
    const change = from && to ? moved : `${from ? 'removed' : 'added'}, ${moved}`;
    return `${codeSpan(code)} from ${codeSpan(source)}: ${change}`;
  });
  const { bmad, skills } = review;
  const runtime = bmad ? [`bmad and its runtime: ${codeSpan(bmad.from)} → ${codeSpan(bmad.to)}`] : [];
  const lists: [string, string[]][] = [
    ['Not updated', errors.flatMap((error) => shared([error]).map((line) => line + mendingSteps(error)))],
    ['Modules', [...runtime, ...modules]],
    ...reviewLists(review, codeSpan),
    ['Skills added', withSizes(skills.added, review, codeSpan)],
    ['Skills removed', withSizes(skills.removed, review, codeSpan)],
    ['Skills changed', withSizes(skills.changed, review, codeSpan)],
    ...Object.entries(review.parts).map(([change, names]): [string, string[]] => [
      `Other parts ${change}`,
      withSizes(names, review, codeSpan),
    ]),
    ...commitLists(review, codeSpan),
    ['Warnings', shared(warnings)],
    ['Notes', shared(notes)],
  ];
  const sections = lists.flatMap(([title, items]) => {
    const most = title === STARTS ? items.length : MAX_ITEMS;
    const more = items.length > most ? [`and ${items.length - most} more`] : [];
    const lines = [...items.slice(0, most), ...more].map((item) => `- ${item.replaceAll('\n    ', '\n  - ')}`);
    return items.length ? `## ${title}\n\n${lines.join('\n')}` : [];
  });
  return `${['# Skill updates', ...(sections.length ? sections : ['Everything is up to date.'])].join('\n\n')}\n`;
}
