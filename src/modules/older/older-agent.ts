import { BmadError } from '../../files/errors.js';

/** A menu entry, with its attributes as they were written. */
export interface OlderCommand {
  trigger: string;
  description: string;
  attributes: Map<string, string>;
}

/** An agent from before skills, whichever form it was read from. */
export interface OlderAgent {
  file: string;
  name: string;
  title: string;
  icon: string;
  /** What it is for, where the file says so. */
  purpose: string;
  role: string;
  identity: string;
  style: string;
  principles: string[];
  actions: string[];
  facts: string[];
  prompts: Map<string, string>;
  commands: OlderCommand[];
  /** The files of its web bundle, by the paths that it calls them by. */
  bundled?: Map<string, string>;
  /** The Markdown that follows the definition of a version 4 agent. */
  background?: string;
  /** Content that has no place in a skill. */
  lost: string[];
  /** Settings that a skill has no need of. */
  obsolete: string[];
}

export function notAnAgent(file: string, cause: string, line?: number): BmadError {
  const hint = 'Give a *.agent.yaml file, a file with an <agent> element, or a Markdown agent with a yaml block.';
  return new BmadError({ code: 'bad-agent', file, line, message: `this cannot be read as an agent: ${cause}`, hint });
}

/** Whether something that is lost is the list of the files that a version 4 agent needs. */
export const isDependencyList = (lost: string): boolean => lost.startsWith('dependencies:');

export const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** The items of a text that is a bulleted list. Any other text is one item. */
export function bulletItems(text: string): string[] {
  const separator =
    /^\s*[-*\u2022] /.test(text) && !text.trim().includes('\n')
      ? /(?:^\s*|(?<=[.!?]) )[-*\u2022] /
      : /^\s*[-*\u2022] /m;
  return text.split(separator).map(oneLine).filter(Boolean);
}
