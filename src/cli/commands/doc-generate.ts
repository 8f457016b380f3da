import { type Command, InvalidArgumentError, Option } from 'commander';
import { readText } from '../../files/read-text.js';
import type { SlotRecord } from '../../method/documents/generate/metadata.js';
import { openWorkspace, resolveArgument } from '../../method/documents/workspace.js';
import { addStartOptions, docCommand, reportProblems, type StartOptions, startRequest } from '../doc-support.js';
import { displayPath, plural, print, printError, printJson, warn } from '../output.js';

interface Options extends StartOptions {
  with: string;
  prompt?: string;
  promptFile?: string;
  metadata?: string;
  timeout: number;
  concurrency: number;
  retries: number;
}

function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} up.`);
  };
}

function seconds(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds above 0.');
}

function showSlot({ id, batch, status, length, time_ms }: SlotRecord, remaining: number | undefined): void {
  const outcome = status === 'filled' ? plural(length, 'character') : status;
  printError(
    `batch ${batch}, ${id}: ${outcome}, ${(time_ms / 1000).toFixed(1)} s${remaining === undefined ? '' : ` (${remaining} open)`}`,
  );
}

async function generate(template: string, options: Options): Promise<void> {
  const { generateDocument } = await import('../../method/documents/generate/generate-document.js');
  const workspace = openWorkspace(options.projectRoot, warn);
  const { file, metadata, problems } = await generateDocument(
    {
      ...startRequest(template, options, workspace),
      command: options.with,
      prompt: options.promptFile ? readText(resolveArgument(options.promptFile, workspace), warn) : options.prompt,
      metadata: options.metadata && resolveArgument(options.metadata, workspace),
      timeoutSeconds: options.timeout,
      concurrency: options.concurrency,
      retries: options.retries,
      onRetry: (_, fault) => printError(`trying again: ${fault}`),
      onSlot: showSlot,
    },
    workspace,
  );
  if (!reportProblems(problems, options)) return;
  if (options.json) printJson({ status: 'finished', file, metadata, problems });
  else print(`Finished ${displayPath(file)}. Figures for each slot are in ${displayPath(metadata)}.`);
}

export function defineGenerate(doc: Command): void {
  const example = `bmad doc generate post.md --out out/post.md --prompt "Our 2.0 release" --with "claude -p"`;
  addStartOptions(
    docCommand(doc, 'generate <template>', 'Write a whole document unattended, with a command as the model', example),
  )
    .requiredOption('--with <command>', "a shell command that reads a slot's prompt on stdin and prints its text")
    .option('--prompt <text>', 'what the document is for')
    .addOption(new Option('--prompt-file <file>', 'the same, from a file').conflicts('prompt'))
    .option('--timeout <seconds>', 'the longest that one call may take', seconds, 300)
    .option('--concurrency <count>', 'calls at once, within a batch', wholeNumber(1), 4)
    .option('--retries <count>', 'further tries for text that is refused', wholeNumber(0), 3)
    .option('--metadata <file>', 'where the figures go (default: metadata.json beside the document)')
    .action(generate);
}
