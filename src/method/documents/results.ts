// What the `doc` commands print with --json, and the library returns. These keys are a public contract.
import type { Bounds, Template, TemplateVariable } from './template/template.js';

/** A slot as the agent gets it. */
export interface SlotView {
  id: string;
  title?: string;
  /** The section's type, or `variable`, or `decision` for a section that is only to be kept or skipped. */
  type?: string;
  batch: number;
  instruction: string;
  bounds: Bounds | null;
  choices: unknown;
  elicit: boolean;
  context: { name: string; text: string }[];
  condition?: string;
  optional?: boolean;
  /** The repeats that it is in, innermost first. `--id <one of these> --repeat` adds a copy. */
  repeats?: string[];
  /** Those of its heading, fixed text, prefix and columns that have no value. */
  variables?: string[];
  template?: string;
  columns?: string[];
  prefix?: string;
  language?: string;
  mermaid_type?: string;
  examples?: string[];
  details?: Record<string, unknown>;
  /** What it holds now. */
  text?: string;
}

export interface Next {
  file: string;
  mode: string;
  /** Nothing holds up `finish`. */
  done: boolean;
  /** Slots that are open. More may follow a decision or a new copy. */
  remaining: number;
  slots: SlotView[];
  /** The template's own ways to deepen a section, given when a slot has `elicit`. */
  elicitation?: unknown;
  inputs?: string[];
  /** The ids of the slots that hold text, to revise one by. */
  written?: string[];
  preview?: string;
}

export interface NextOptions {
  /** Every open slot, ready or not. */
  all?: boolean;
  /** This slot, or those of this section, filled or not. */
  id?: string;
  /** Leave out what a writer who has just filled a slot knows already. */
  brief?: boolean;
  /** Whether nobody is there to answer. The default is how the draft was started. */
  headless?: boolean;
}

export interface SlotSummary {
  id: string;
  line?: number;
  type?: string;
  batch?: number;
  bounds?: Bounds;
  context?: string;
  condition?: string;
  /** It is a repeat, or in one: its id in a draft ends in the numbers of its copy. */
  repeats?: boolean;
  optional?: boolean;
  elicit?: boolean;
}

export interface TemplateSummary {
  template: Pick<Template, 'id' | 'name' | 'version' | 'dialect' | 'format' | 'filename' | 'mode'>;
  variables: Omit<TemplateVariable, 'line'>[];
  slots: SlotSummary[];
}

/** What a fill did, by slot id. */
export interface Changes {
  filled: string[];
  skipped: string[];
  added: string[];
  /** The ids that were given to the items of each slot, such as `FR3`. */
  ids: Record<string, string[]>;
}
