import { autocomplete, confirm, type Option, select, text } from '@clack/prompts';
import { bodyStart } from '../../files/formats/read-front-matter.js';
import { lineAt } from '../../files/read-text.js';
import { type Value, valueText } from '../../files/values.js';
import { typedValue } from '../../overrides/edit/typed-edits.js';
import { plural, stripControls } from '../output.js';
import { answerTo } from '../wizard/ask.js';
import { type LayerText, ScratchCopy } from './scratch-copy.js';

export const oneLine = (words: string): string => stripControls(words).replace(/\s+/g, ' ').trim();

export function summary(value: Value | undefined, length = 40): string {
  const words = Array.isArray(value) ? plural(value.length, 'item') : oneLine(valueText(value ?? '')) || 'empty';
  return words.length > length ? `${words.slice(0, length - 1)}…` : words;
}

/** The questions of one change. When they are asked again, each starts from what was answered, so nothing is lost. */
export class Form {
  private readonly answers = new Map<string, unknown>();
  private scratch?: ScratchCopy;

  private async remember<Answer>(key: string, ask: (last?: Answer) => Promise<Answer | symbol>): Promise<Answer> {
    const answer = await answerTo(ask(this.answers.get(key) as Answer | undefined));
    this.answers.set(key, answer);
    return answer;
  }

  choice<Choice>(message: string, options: Option<Choice>[], first?: Choice): Promise<Choice> {
    return this.remember<Choice>(message, (initialValue = first) =>
      select({ message, options, initialValue, maxItems: 14 }),
    );
  }

  /** The index of one of the lines of `page` below its front matter. Typing searches them. */
  lineOf(message: string, page: string, first?: number): Promise<number> {
    const [lines, start] = [page.split('\n'), lineAt(page, bodyStart(page)) - 1];
    const options = lines.flatMap((line, value) =>
      value >= start && line.trim() ? { value, label: summary(line, 90) } : [],
    );
    const filter = (search: string, { value }: { value: number }) =>
      Boolean(lines[value]?.toLowerCase().includes(search.toLowerCase()));
    const validate = (picked: unknown) => (picked === undefined ? 'No line has that.' : undefined);
    return this.remember<number>(message, (initialValue = first) =>
      autocomplete({ message, options, filter, validate, initialValue, maxItems: 12 }),
    );
  }

  /** One line, which starts as `present`. Text that one line cannot hold is kept by an empty answer. */
  async line(name: string, present = ''): Promise<string> {
    const [message, fits] = [oneLine(name), stripControls(present) === present && !/[\n\t]/.test(present)];
    const placeholder = fits ? undefined : `Enter keeps: ${summary(present)}`;
    const typed = await this.remember<string>(`${message}\n${present}`, (initialValue = fits ? present : '') =>
      text({ message, initialValue, placeholder }),
    );
    return typed || (fits ? '' : present);
  }

  /** A value of the type that `present` has. An empty answer keeps that. */
  async value(name: string, present: Value | undefined): Promise<Value | undefined> {
    const message = oneLine(name);
    if (typeof present === 'boolean')
      return this.remember<boolean>(message, (initialValue = present) => confirm({ message, initialValue }));
    const placeholder = present === undefined || present === '' ? undefined : `Enter keeps: ${summary(present, 60)}`;
    const typed = await this.remember<string>(message, (initialValue) => text({ message, initialValue, placeholder }));
    return typed?.trim() ? typedValue(name, typed.trim(), present) : present;
  }

  /** Opens the editor, the second time on what was typed the first. */
  edit(start: LayerText, isChangeExpected = true) {
    this.scratch ??= new ScratchCopy(start);
    return this.scratch.edit(isChangeExpected);
  }

  close(isSaved: boolean): void {
    this.scratch?.close(isSaved);
    this.scratch = undefined;
  }
}
