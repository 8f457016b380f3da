import { Argument, type Command, Option } from 'commander';
import { completeLine } from '../completion/complete-line.js';
import { SHELL_SCRIPTS } from '../completion/shell-scripts.js';
import { addExamples } from '../options/options.js';
import { print, writeRaw } from '../output.js';
import { buildProgram, type CommandEntry } from '../run-program.js';

export function define(command: Command, entries: readonly CommandEntry[]): void {
  command
    .addArgument(new Argument('[shell]', 'the shell').choices(Object.keys(SHELL_SCRIPTS)))
    .addOption(new Option('--line <text>', 'print the words that can finish this command line').hideHelp())
    .action(async (shell: keyof typeof SHELL_SCRIPTS | undefined, { line }: { line?: string }) => {
      if (shell) return writeRaw(SHELL_SCRIPTS[shell]);
      if (line === undefined) return command.error(`error: name a shell: ${Object.keys(SHELL_SCRIPTS).join(', ')}`);
      const words = line.split(/\s+/);
      const program = await buildProgram(
        entries,
        ({ name, alias = name }) => words.includes(name) || words.includes(alias),
      );
      for (const word of completeLine(program, line)) print(word);
    });
  addExamples(
    command,
    'eval "$(bmad completion bash)"                               # in ~/.bashrc',
    'eval "$(bmad completion zsh)"                                # in ~/.zshrc, after compinit',
    'bmad completion fish | source                                # in ~/.config/fish/config.fish',
    'bmad completion powershell | Out-String | Invoke-Expression  # in $PROFILE',
  );
}
