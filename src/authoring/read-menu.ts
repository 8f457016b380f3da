import { isTable, type Table, valueAt, valueText } from '../files/values.js';
import type { Skill } from '../modules/module.js';

export interface MenuItem {
  code: string;
  description: string;
  skill: string;
  prompt: string;
  /** It is left off the menu, and so needs neither a skill nor a prompt. */
  hidden: boolean;
}

/** The menu of a skill that is an agent. */
export const menuOf = ({ agent }: Skill): MenuItem[] => readMenu(agent && new Map([['agent', agent]]));

/** The `[[agent.menu]]` of defaults or of a resolution. What an item lacks is empty. */
export function readMenu(values: Table | undefined): MenuItem[] {
  const items = valueAt(values, ['agent', 'menu']);
  return (Array.isArray(items) ? items : []).map((item) => {
    const field = (key: string) => (isTable(item) ? valueText(item.get(key) ?? '') : '');
    const hidden = valueAt(item, ['hidden']) === true;
    return {
      code: field('code'),
      description: field('description'),
      skill: field('skill'),
      prompt: field('prompt'),
      hidden,
    };
  });
}
