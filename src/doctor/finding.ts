import type { Diagnostic } from '../files/errors.js';

export interface Finding extends Diagnostic {
  /** Whether `--fix` mends it. */
  fixable: boolean;
}

export const byHand = (diagnostic: Diagnostic): Finding => ({ ...diagnostic, fixable: false });

export const fixable = (code: string, file: string, message: string): Finding => ({
  code,
  file,
  message,
  hint: 'Run `bmad doctor --fix`.',
  fixable: true,
});
