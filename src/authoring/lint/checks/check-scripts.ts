import path from 'node:path';
import { lineAt } from '../../../files/read-text.js';
import { isForMaintainers, isTemplate, type SkillTexts } from '../../skill-text.js';
import { instructionsAndDefaults, type Subject } from '../read-subject.js';
import type { LintReporter } from '../rules.js';
import {
  declaredPackages,
  type Import,
  packageOf,
  requiredImports,
  undeclared,
  withoutComments,
} from './python-imports.js';

const HELP = /--help|\b(argparse|optparse|click|typer|fire|docopt|commander|yargs|getopts)\b|\busage\b/i;
/** `process.argv[1]` is the script itself. An argument with a default need not be given. */
const READS_ARGUMENTS = /\bsys\.argv\b|\b(process|Bun)\.argv(?!\[1\]|\[\d\] *(\|\||\?\?))|\bDeno\.args\b/;
const READS_SHELL_ARGUMENTS = /^(?![ \t]|#|\w+ ?\(\))[^'\n]*\$\{?[1@#](?!:-[^}]|[a-zA-Z_])/m;
const ASKS: [language: RegExp, call: RegExp][] = [
  [/\.py$/, /^[^#"'\n]*(?<![\w.]|def )(?:(?:raw_)?input|getpass(?:\.getpass)?|click\.(?:prompt|confirm))\(/m],
  [/\.(ba)?sh$/, /^[ \t]*(?:read +(?:-\w+ +)*-[a-z]*p\b|select \w+ in\b)/m],
  [/\.[cm]?[jt]s$/, /^[^/"'\n]*(?:\.question|inquirer\.prompt)\(/m],
];
const ASKS_ONLY_A_PERSON = /isatty|isTTY|-t [01]\b|--(interactive|non-interactive|yes)\b/;
const INTERPRETER = /\b(python[\d.]*|py|uvx?|node|npx|tsx|bun|deno|bash|sh|source)\b[^`]*$/;

/** How the instructions speak of a script. */
interface Use {
  /** It stands in a command, or after a word such as "run". */
  isRun: boolean;
  /** A line of shell starts with it. */
  isCommand: boolean;
  hasInterpreter: boolean;
  showsArguments: boolean;
}

function usesOf(file: string, subject: Subject): Use[] {
  const base = path.posix.basename(file);
  return instructionsAndDefaults(subject).flatMap(([, lines]) =>
    lines.flatMap(({ text, fence }) => {
      const start = text.indexOf(base);
      if (start < 0 || /[\w-]/.test(text[start - 1] ?? '') || /\w/.test(text[start + base.length] ?? '')) return [];
      const [before, after] = [text.slice(0, start), text.slice(start + base.length)];
      const isCode = fence !== undefined || before.split('`').length % 2 === 0;
      const hasInterpreter = isCode && INTERPRETER.test(before);
      const showsArguments = isCode && /^["']? +[^\s#`|│←→—(]/.test(after) && !/^ +- |[├└]/.test(after + before);
      const isCommand = /^(sh|bash|zsh|shell)$/.test(fence ?? '') && /^\s*(\$ )?[^\s#=]*$/.test(before);
      const isRun = hasInterpreter || isCommand || /\b(run|execute|call)s? \S*\/$/i.test(before);
      return { isRun, isCommand, hasInterpreter, showsArguments };
    }),
  );
}

/** The imports of a script and of the skill's own modules that it loads, without those modules. */
function outsideImports(script: string, texts: SkillTexts): (Import & { file: string })[] {
  const sources = [...texts.keys()].filter((file) => file.endsWith('.py'));
  const own = new Set(sources.flatMap((file) => file.slice(0, -'.py'.length).split('/')));
  const files = new Set([script]);
  const found = new Map<string, Import & { file: string }>();
  for (const file of files) {
    for (const one of requiredImports(texts.get(file) ?? '')) {
      const beside = path.posix.join(path.posix.dirname(file), `${one.module}.py`);
      if (texts.has(beside)) files.add(beside);
      else if (!own.has(one.module) && !found.has(one.module)) found.set(one.module, { ...one, file });
    }
  }
  return [...found.values()];
}

const LISTS_PACKAGES = /(^|\/)(requirements[\w-]*\.txt|pyproject\.toml)$/;

function checkDependencies(file: string, isRun: boolean, { texts, at }: Subject, report: LintReporter): void {
  const packages = declaredPackages(texts.get(file) ?? '');
  const imports = outsideImports(file, texts);
  if (packages === 'invalid') {
    const fix = 'Write it as TOML behind "# ", with dependencies as a list, and close it with "# ///".';
    report('script-dependency', at(file, 1), 'the "# /// script" block cannot be read', fix);
  } else if (packages) {
    for (const { module, line, file: importer } of undeclared(imports, packages)) {
      const issue = `${module} is imported, and the "# /// script" block of ${path.posix.basename(file)} lacks it`;
      report('script-dependency', at(importer, line), issue, `Add "${packageOf(module)}" to its dependencies.`);
    }
  } else if (isRun && imports.length && ![...texts.keys()].some((other) => LISTS_PACKAGES.test(other))) {
    const names = imports.map(({ module }) => packageOf(module)).join(', ');
    const fix = 'Add a "# /// script" block with requires-python and dependencies, so that `uv run` can run it.';
    report('script-pep723', at(file, 1), `the script needs ${names}, and does not declare it`, fix);
  }
}

/** Checks the scripts that the instructions name. A module that is only imported needs no shebang and no help. */
export function checkScripts(subject: Subject, report: LintReporter): void {
  const { texts, at } = subject;
  for (const [file, text] of texts) {
    const asks = ASKS.find(([language]) => language.test(file))?.[1];
    if (!text || !asks || !/^scripts\//.test(file) || isForMaintainers(file) || isTemplate(file)) continue;
    const uses = usesOf(file, subject);
    const isRun = uses.some((use) => use.isRun);
    if (file.endsWith('.py')) checkDependencies(file, isRun, subject, report);
    if (!uses.length) continue;

    // JavaScript may be meant for a browser, so only a command shows that a shell is to run it.
    const needsShebang = /\.[cm]?[jt]s$/.test(file) ? uses.some((use) => use.isCommand) : isRun;
    if (needsShebang && !text.startsWith('#!') && !uses.some((use) => use.hasInterpreter)) {
      const fix = 'Start it with "#!/usr/bin/env" and its interpreter, or name the interpreter in the command.';
      report('script-shebang', at(file, 1), 'the script is run by its name alone, and has no shebang', fix);
    }
    const code = withoutComments(text);
    const takesArguments = (file.endsWith('sh') ? READS_SHELL_ARGUMENTS : READS_ARGUMENTS).test(code);
    if (isRun && takesArguments && !HELP.test(text) && !uses.some((use) => use.showsArguments)) {
      const issue = 'the script takes arguments that neither --help nor the instructions show';
      report('script-help', at(file), issue, 'Print the arguments and the output format for --help.');
    }
    const question = ASKS_ONLY_A_PERSON.test(code) ? null : asks.exec(code);
    if (question) {
      const issue = 'the script waits for typed input, which an agent cannot give';
      report('script-interactive', at(file, lineAt(text, question.index)), issue, 'Take the value as an argument.');
    }
  }
}
