import { confirm, note } from '@clack/prompts';
import { escapeHidden } from '../../files/hidden/escape-hidden.js';
import type { newStarts } from '../../install/report/new-starts.js';
import type { PlannedInstall } from '../../install/report/planned-install.js';
import { summarizeRun } from '../../install/report/summarize-run.js';
import { Cancelled } from '../conversation.js';
import { plural, print, stripControls } from '../output.js';
import { answerTo } from './ask.js';

const [MOST_MODULES, MOST_SKILLS] = [8, 12];

const some = (items: string[], limit: number): string[] =>
  items.length > limit ? [...items.slice(0, limit), `and ${items.length - limit} more`] : items;

/** As many names to a line as fit beside a label. */
function inLines(names: string[]): string[] {
  const lines: string[] = [];
  for (const name of names) {
    const longer = `${lines.at(-1)}, ${name}`;
    if (lines.length && longer.length <= 60) lines[lines.length - 1] = longer;
    else lines.push(name);
  }
  return lines;
}

/** Shows what a plan does and waits for a yes. With a `grave` reason, Enter means no. */
export async function confirmPlan(planned: PlannedInstall, grave: string | undefined): Promise<void> {
  const { modules, skills, tools, files, kept } = summarizeRun(planned);
  if (!files.length) return;
  const count = (...actions: string[]) => files.filter(({ action }) => actions.includes(action)).length;
  const counts = {
    add: count('add', 'restore'),
    replace: count('replace'),
    delete: count('delete'),
    'back up first': files.filter(({ backup }) => backup).length,
  };
  const changed = modules.filter(({ change }) => change !== 'unchanged');
  const bundled = planned.lock.modules.flatMap((module) => (module.source === 'bundled' ? module.skills : []));
  const coming = skills.added.filter((name) => !bundled.includes(name));
  const lines = [
    ['Folder', planned.place.root],
    ...some(
      changed.map(({ code, skills: count, change }) => `${code}: ${plural(count, 'skill')}, ${change}`),
      MOST_MODULES,
    ).map((line, index) => [index ? '' : 'Modules', line]),
    // A module of ours is chosen as a whole, and its skills would fill the screen.
    ...inLines(some(coming, MOST_SKILLS)).map((line, index) => [index ? '' : 'Skills', line]),
    ['Tools', tools.join(', ') || 'none'],
    [
      'Files',
      Object.entries(counts)
        .flatMap(([verb, n]) => (n ? `${n} to ${verb}` : []))
        .join(', '),
    ],
    ...(kept.length ? [['Edits', `${kept.length} kept`]] : []),
  ];
  note(stripControls(lines.map(([label = '', value]) => `${label.padEnd(9)}${value}`).join('\n')), 'Summary');
  if (!(await answerTo(confirm({ message: grave ? `${grave}. Go ahead?` : 'Go ahead?', initialValue: !grave }))))
    throw new Cancelled();
  print();
}

export function showStarts(starts: ReturnType<typeof newStarts>): void {
  const lines = starts.map(({ kind, part, command }) => `${kind} ${part}: ${command}`);
  note(escapeHidden(stripControls(lines.join('\n'))), 'These start by themselves, for everyone who opens this project');
}
