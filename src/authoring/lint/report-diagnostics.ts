import { BmadError, type Diagnostic, type Warn } from '../../files/errors.js';
import type { LintReporter, RuleId } from './rules.js';

/** The rule under which each complaint of the installer's readers is reported. */
const RULE_OF_CODE: Record<string, RuleId> = {
  'bad-front-matter': 'front-matter-invalid',
  'no-description': 'description-missing',
  'misnamed-skill-file': 'skill-file-misnamed',
  'skill-name': 'name-invalid',
  'skill-name-folder': 'name-folder',
  'description-length': 'description-length',
  'description-unquoted': 'description-unquoted',
  compatibility: 'field-invalid',
  metadata: 'field-invalid',
  'not-utf8': 'not-utf8',
  'help-row-shifted': 'row-shifted',
};

function ruleOf({ code, file = '' }: Diagnostic, fatal: boolean): RuleId {
  const known = RULE_OF_CODE[code];
  if (known) return known;
  if (code === 'bad-yaml' && file.endsWith('SKILL.md')) return 'front-matter-invalid';
  if (file.endsWith('customize.toml')) return 'unreadable';
  if (!fatal) return 'module-warning';
  return /module|duplicate|nothing|plugin/.test(code) ? 'module-invalid' : 'unreadable';
}

export interface Reader {
  warn: Warn;
  /** Runs one of the installer's readers. What it refuses becomes a finding, and the other checks go on. */
  attempt<Result>(read: () => Result): Result | undefined;
}

/** `fallbackFile` is blamed when a diagnostic names no file. */
export function reportingReader(report: LintReporter, fallbackFile: string): Reader {
  const tell = (diagnostic: Diagnostic, fatal: boolean) => {
    const { file = fallbackFile, line, message, hint = '' } = diagnostic;
    // A marketplace may list plugins that are kept elsewhere. An installer has to say so, but it is no mistake.
    if (message.endsWith('lives in another source')) return;
    report(ruleOf(diagnostic, fatal), { file, line }, message, hint);
  };
  return {
    warn: (diagnostic) => tell(diagnostic, false),
    attempt(read) {
      try {
        return read();
      } catch (error) {
        if (!(error instanceof BmadError)) throw error;
        tell(error.diagnostic, true);
        return undefined;
      }
    },
  };
}
