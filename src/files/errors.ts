/** Something a person has to know or mend. `code` is stable; the wording is not. */
export interface Diagnostic {
  code: string;
  message: string;
  /** The next step. */
  hint?: string;
  file?: string;
  line?: number;
  column?: number;
}

/** Receives problems that do not stop the work. */
export type Warn = (diagnostic: Diagnostic) => void;

/** For a second look at a file whose warnings have been given already. */
export const ignoreWarnings: Warn = () => {};

/** An expected failure: it is shown as a message, never as a stack trace. */
export class BmadError extends Error {
  override readonly name = 'BmadError';
  readonly diagnostic: Diagnostic;
  readonly exitCode: number = 1;

  constructor(diagnostic: Diagnostic & { hint: string }, options?: ErrorOptions) {
    super(diagnostic.message, options);
    this.diagnostic = diagnostic;
  }

  get code(): string {
    return this.diagnostic.code;
  }
}

/** The command line itself is wrong. */
export class UsageError extends BmadError {
  override readonly exitCode = 2;
}

/** The `ENOENT`-style code of a failed system call. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error ? (error as NodeJS.ErrnoException).code : undefined;
}

export function isMissing(error: unknown): boolean {
  const code = systemCode(error);
  return code === 'ENOENT' || code === 'ENOTDIR';
}

const NO_PERMISSION = ['permission denied', 'Check who owns it and its folder, then run again.'] as const;
const OPEN_OR_NO_PERMISSION = [
  'another program has it open, or permission is denied',
  'Close that program, or check that the file is not read-only. Then run again.',
] as const;
const SYSTEM_FAULTS: Record<string, readonly [cause: string, hint: string]> = {
  EACCES: NO_PERMISSION,
  // Windows gives this code for a file that is open elsewhere, too.
  EPERM: process.platform === 'win32' ? OPEN_OR_NO_PERMISSION : NO_PERMISSION,
  EBUSY: ['another program is using it', 'Close that program, then run again.'],
  EDQUOT: ['the disk quota is used up', 'Free some space, then run again.'],
  ENOSPC: ['the disk is full', 'Free some space, then run again.'],
  EROFS: ['the file system is read-only', 'Run the command where the folder can be written.'],
  ENOENT: ['no such file or folder', 'Check the path.'],
  ENOTDIR: ['a part of this path is a file, not a folder', 'Check the path, or move that file away.'],
  EISDIR: ['this is a folder, where a file is expected', 'Check the path, or move the folder away.'],
  ELOOP: ['its symbolic links form a loop', 'Mend or remove the link.'],
  ENAMETOOLONG: ['the name is too long', 'Use a shorter name or folder.'],
};

/** What to tell a person about any thrown value. */
export function diagnose(error: unknown): Diagnostic & { hint: string } {
  if (error instanceof BmadError) return { hint: '', ...error.diagnostic };
  const code = systemCode(error);
  const message = error instanceof Error ? error.message : String(error);
  if (!code) return { code: 'internal', message, hint: 'This is a bug in bmad. Run again with --debug and report it.' };
  const { path, dest } = error as { path?: string; dest?: string };
  const [cause, hint] = SYSTEM_FAULTS[code] ?? [message, 'Mend the cause, then run again.'];
  return { code: 'system', file: dest ?? path, message: `${cause} (${code})`, hint };
}

/** For a step on the user's cache, where a file that is unreadable, half written or read-only only costs time. */
export function tolerating<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch (error) {
    if (systemCode(error) || error instanceof SyntaxError) return undefined;
    throw error;
  }
}
