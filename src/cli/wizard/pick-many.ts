import type { Key } from 'node:readline';
import { AutocompletePrompt } from '@clack/core';
import { limitOptions, S_BAR, S_BAR_END, S_CHECKBOX_INACTIVE, S_CHECKBOX_SELECTED, symbol } from '@clack/prompts';
import { listSome } from '../../files/text/list-some.js';
import { answerTo, paint } from './ask.js';

interface PickOption {
  value: string;
  label: string;
  hint?: string;
  /** What the search looks at beside the label. The default is the value and the hint. */
  words?: string;
}

interface PickMany {
  message: string;
  options: PickOption[];
  initialValues?: readonly string[];
  required?: boolean;
  maxItems?: number;
}

const MOST_NAMED = 12;
const KEYS = '↑/↓ to move • Space to select • type to search • Enter to confirm';

/** The library's own list takes Space as part of the search until an arrow key is pressed. In ours it always selects. */
class SearchList extends AutocompletePrompt<PickOption> {
  protected override _isActionKey(char: string | undefined, key: Key): boolean {
    if (key.name === 'space') this.isNavigating = true;
    return super._isActionKey(char, key);
  }

  clearSearch(): void {
    this._clearUserInput();
  }
}

function namesOf({ options, selectedValues }: AutocompletePrompt<PickOption>): string {
  const labels = options.filter(({ value }) => selectedValues.includes(value)).map(({ label }) => label.trim());
  return listSome(labels, MOST_NAMED) || 'none';
}

function draw(list: AutocompletePrompt<PickOption>, { message, maxItems }: PickMany): string {
  const { state, filteredOptions: matches, userInput } = list;
  const top = [paint('gray', S_BAR), `${symbol(state)}  ${message}`];
  if (state === 'submit' || state === 'cancel') {
    return [...top, `${paint('gray', S_BAR)}  ${paint('dim', state === 'submit' ? namesOf(list) : '')}`].join('\n');
  }
  const row = ({ value, label, hint }: PickOption, isFocused: boolean) => {
    const box = list.selectedValues.includes(value)
      ? paint('green', S_CHECKBOX_SELECTED)
      : paint('dim', S_CHECKBOX_INACTIVE);
    return isFocused ? `› ${box} ${label}${hint ? paint('dim', ` (${hint})`) : ''}` : `  ${box} ${paint('dim', label)}`;
  };
  const count = userInput ? paint('dim', ` (${matches.length} match${matches.length === 1 ? '' : 'es'})`) : '';
  const below = [
    state === 'error' ? paint('yellow', list.error) : `${paint('dim', 'Selected:')} ${namesOf(list)}`,
    paint('dim', KEYS),
  ];
  const rows = limitOptions({
    cursor: list.cursor,
    options: matches,
    style: row,
    maxItems,
    rowPadding: 8,
    columnPadding: 3,
  });
  const colour = state === 'error' ? 'yellow' : 'cyan';
  const lines = [`${paint('dim', 'Search:')} ${userInput}${count}`, ...rows, ...below];
  return [...top, ...lines.map((line) => `${paint(colour, S_BAR)}  ${line}`), paint(colour, S_BAR_END)].join('\n');
}

/** Asks for several of a long list, which can be searched. Returns their values in the order of the list. */
export async function pickMany(question: PickMany): Promise<string[]> {
  const values = question.options.map(({ value }) => value);
  const list: SearchList = new SearchList({
    options: question.options,
    multiple: true,
    // The cursor starts on the last of these.
    initialValue: values.filter((value) => question.initialValues?.includes(value)).reverse(),
    filter: (search, { value, label, hint = '', words = `${value} ${hint}` }) =>
      `${label} ${words}`.toLowerCase().includes(search.toLowerCase()),
    validate: () => (question.required && !list.selectedValues.length ? 'Select at least one with Space.' : undefined),
    render(): string {
      return draw(list, question);
    },
  });
  // The next name can then be typed at once.
  list.on('key', (_, { name }) => name === 'space' && list.clearSearch());
  await answerTo(list.prompt());
  return values.filter((value) => list.selectedValues.includes(value));
}
