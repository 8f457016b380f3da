import { confirm, note } from '@clack/prompts';
import type { PlannedInstall } from '../../install/report/planned-install.js';
import { summarizeRun } from '../../install/report/summarize-run.js';
import { Cancelled } from '../conversation.js';
import { plural, print, stripControls } from '../output.js';
import { answerTo } from './ask.js';

/** Shows what a plan does and waits for a yes. With a `grave` reason, Enter means no. */
export async function confirmPlan(planned: PlannedInstall, grave: string | undefined): Promise<void> {
  const { modules, tools, files, kept } = summarizeRun(planned);
  if (!files.length) return;
  const count = (...actions: string[]) => files.filter(({ action }) => actions.includes(action)).length;
  const counts = {
    add: count('add', 'restore'),
    replace: count('replace'),
    delete: count('delete'),
    'back up first': files.filter(({ backup }) => backup).length,
  };
  const lines = [
    ['Folder', planned.place.root],
    ...modules.map(({ code, skills, change }, index) => [
      index ? '' : 'Modules',
      `${code}: ${plural(skills, 'skill')}, ${change}`,
    ]),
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
