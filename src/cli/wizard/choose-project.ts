import { log, select } from '@clack/prompts';
import { enclosingProject } from '../../project/packages.js';
import { stripControls } from '../output.js';
import { answerTo } from './ask.js';
import { askFolder } from './interview.js';

/** Inside an installed project, that one is offered first. */
export async function chooseProject(): Promise<string> {
  const outer = enclosingProject(process.cwd());
  if (!outer) return askFolder();
  log.warn(stripControls(`This folder is inside the installed project ${outer}`));
  const options = [
    { value: outer, label: 'That project' },
    { value: process.cwd(), label: 'A separate project in this folder', hint: 'with answers and overrides of its own' },
  ];
  return answerTo(select({ message: 'Which one do you want to install?', options }));
}
