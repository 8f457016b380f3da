import { type Command, InvalidArgumentError, Option } from 'commander';

/** For a flag that may be repeated. */
export function collect(value: string, previous: string[] = []): string[] {
  return [...previous, value];
}

/** For a flag that takes `a,b` and may be repeated. */
export function collectList(value: string, previous: string[] = []): string[] {
  const items = value.split(',').map((item) => item.trim());
  return [...previous, ...items.filter(Boolean)];
}

/** For a repeatable `KEY=VALUE` flag. */
export function collectPairs(value: string, previous: [string, string][] = []): [string, string][] {
  const equals = value.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as KEY=VALUE.');
  return [...previous, [value.slice(0, equals).trim(), value.slice(equals + 1)]];
}

export interface ProjectOption {
  projectRoot?: string;
}

/** Adds `--project-root` and its twin `--directory`. Both arrive as `projectRoot`. */
export function addProjectOption(command: Command): Command {
  return command
    .option('-p, --project-root <folder>', 'the project folder')
    .addOption(new Option('--directory <folder>', 'the same as --project-root'))
    .on('option:directory', (folder: string) => command.setOptionValue('projectRoot', folder));
}

export function addExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText(
    'after',
    `\nExample${examples.length > 1 ? 's' : ''}:\n${examples.map((line) => `  ${line}`).join('\n')}`,
  );
}
