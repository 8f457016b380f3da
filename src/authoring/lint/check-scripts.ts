import { lineAt } from '../../files/read-text.js';
import { isForMaintainers, isTemplate, namedBy } from '../skill-text.js';
import type { Subject } from './read-subject.js';
import type { Report } from './rules.js';

const HELP = /--help|\b(argparse|optparse|click|typer|fire|docopt|commander|yargs|getopts)\b|\busage\b/i;
const ASKS: [language: RegExp, call: RegExp][] = [
  [/\.py$/, /^[^#"'\n]*(?<![\w.]|def )(?:(?:raw_)?input|getpass(?:\.getpass)?|click\.(?:prompt|confirm))\(/m],
  [/\.(ba)?sh$/, /^[ \t]*(?:read +(?:-\w+ +)*-[a-z]*p\b|select \w+ in\b)/m],
  [/\.[cm]?[jt]s$/, /^[^/"'\n]*(?:\.question|inquirer\.prompt)\(/m],
];
const CHECKS_FOR_TERMINAL = /isatty|isTTY|-t [01]\b/;

/** Checks the scripts that the instructions name. What those scripts import is their own affair. */
export function checkScripts({ texts, instructions, at }: Subject, report: Report): void {
  const namers = [...instructions.keys()].map((from) => namedBy(texts, from));
  for (const [file, text] of texts) {
    const asks = ASKS.find(([language]) => language.test(file))?.[1];
    if (!text || !asks || !/^scripts\//.test(file) || isForMaintainers(file) || isTemplate(file)) continue;
    if (!namers.some((names) => names(file))) continue;

    if (!text.startsWith('#!')) {
      report(
        'script-shebang',
        at(file, 1),
        'the script has no shebang',
        'Start it with "#!/usr/bin/env" and its interpreter.',
      );
    }
    if (!HELP.test(text)) {
      const issue = 'the script has no --help, so an agent must read it to learn how to call it';
      report('script-help', at(file), issue, 'Print the arguments and the output format for --help.');
    }
    if (file.endsWith('.py') && !/^# \/\/\/ script$/m.test(text)) {
      const fix = 'Add a "# /// script" block with requires-python and dependencies, so that `uv run` can run it.';
      report('script-pep723', at(file, 1), 'the script does not declare what it needs', fix);
    }
    const code = text.replace(/("""|''').*?\1|^[ \t]*\/\*.*?\*\//gms, (comment) => comment.replace(/[^\n]/g, ' '));
    const question = CHECKS_FOR_TERMINAL.test(code) ? null : asks.exec(code);
    if (question) {
      const issue = 'the script waits for typed input, which an agent cannot give';
      report('script-interactive', at(file, lineAt(text, question.index)), issue, 'Take the value as an argument.');
    }
  }
}
