// The `doc` commands for programs. Each function returns what its command prints with --json, and `warnings`.
import path from 'node:path';
import type { Diagnostic } from '../../files/errors.js';
import { advanceDraft } from './draft/advance-draft.js';
import { fillDraft, finishDraft, openDraft, summarizeEffects } from './edit-draft.js';
import { loadTemplate } from './load-template.js';
import { nextSlots } from './next-slots.js';
import type { Changes, Next, NextOptions, TemplateSummary } from './results.js';
import { createDraft, planDraft } from './start-draft.js';
import { summarizeTemplate } from './summarize-template.js';
import type { Problem } from './template/template.js';
import { openWorkspace, resolveArgument } from './workspace.js';

export interface DocumentOptions {
  /** The default is the project around the working directory. */
  projectRoot?: string;
}

export interface StartDocumentOptions extends DocumentOptions {
  out?: string;
  vars?: Record<string, unknown>;
  inputs?: string[];
  headless?: boolean;
}

export interface SlotAnswer {
  id: string;
  text?: string;
  vars?: Record<string, unknown>;
  skip?: boolean;
  repeat?: boolean;
}

type Warned<Result> = Promise<Result & { warnings: Diagnostic[] }>;

/** With `projectRoot`, a relative path starts there. */
function open({ projectRoot }: DocumentOptions, near?: string) {
  const warnings: Diagnostic[] = [];
  const workspace = openWorkspace(projectRoot, (warning) => warnings.push(warning), near);
  if (projectRoot !== undefined) workspace.cwd = path.resolve(projectRoot);
  return { workspace, warnings };
}

const hasError = (problems: Problem[]): boolean => problems.some(({ level }) => level === 'error');

/** Lists a template's problems, and its slots and variables if it is valid. `template` is a file or a name. */
export async function validateTemplate(
  template: string,
  options: DocumentOptions = {},
): Warned<{ status: 'valid' | 'error'; file: string; problems: Problem[] } & Partial<TemplateSummary>> {
  const { workspace, warnings } = open(options);
  const { file, template: read, problems } = loadTemplate(template, workspace);
  if (!read || hasError(problems)) return { status: 'error', file, problems, warnings };
  return { status: 'valid', file, ...summarizeTemplate(read), problems, warnings };
}

/** Writes a new draft, never over an existing file. */
export async function startDocument(template: string, options: StartDocumentOptions = {}): Warned<Next> {
  const { workspace, warnings } = open(options);
  const { out, vars = {}, inputs = [], headless } = options;
  const draft = planDraft({ template, out, vars: new Map(Object.entries(vars)), inputs, headless }, workspace);
  const next = nextSlots(advanceDraft(draft), {}, workspace);
  await createDraft(draft);
  return { ...next, warnings };
}

/** The slots of a draft that are ready, and a preview. */
export async function readSlots(file: string, options: DocumentOptions & NextOptions = {}): Warned<Next> {
  const { workspace, warnings } = open(options, file);
  return { ...nextSlots(openDraft(resolveArgument(file, workspace), workspace.warn), options, workspace), warnings };
}

/** Applies all the answers in order, or throws and changes nothing. */
export async function fillDocument(
  file: string,
  answers: SlotAnswer[],
  options: DocumentOptions = {},
): Warned<Changes & Next> {
  const { workspace, warnings } = open(options, file);
  const given = answers.map(({ vars = {}, ...answer }) => ({ ...answer, vars: new Map(Object.entries(vars)) }));
  const { effects, outline } = await fillDraft(resolveArgument(file, workspace), given, workspace.warn);
  return { ...summarizeEffects(effects), ...nextSlots(outline, { brief: true }, workspace), warnings };
}

/** Replaces the draft with the clean document. With the status `error`, the draft stays and `problems` says why. */
export async function finishDocument(
  given: string,
  options: DocumentOptions = {},
): Warned<{ status: 'finished' | 'error'; file: string; format: string; problems: Problem[] }> {
  const { workspace, warnings } = open(options, given);
  const file = resolveArgument(given, workspace);
  const { format, problems } = await finishDraft(file, workspace.warn);
  return { status: hasError(problems) ? 'error' : 'finished', file, format, problems, warnings };
}
