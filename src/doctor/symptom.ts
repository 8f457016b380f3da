import type { Diagnostic } from '../files/errors.js';

export interface Symptom extends Diagnostic {
  /** Whether `--fix` mends it. */
  fixable: boolean;
}

export const byHand = (diagnostic: Diagnostic): Symptom => ({ ...diagnostic, fixable: false });

export const fixable = (code: string, file: string, message: string): Symptom => ({
  code,
  file,
  message,
  hint: 'Run `bmad doctor --fix`.',
  fixable: true,
});
