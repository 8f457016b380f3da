import type { Diagnostic, Warn } from '../../files/errors.js';

/** A count in place of this few would hide them and save next to nothing. */
const TOO_FEW_TO_COUNT = 2;

/** Passes on the first warnings of each code as they come, and holds the others until `flush` counts them. */
export class LikeWarnings {
  examples = 3;
  private readonly seen = new Map<string, Set<string>>();
  private readonly held = new Map<string, Diagnostic[]>();

  constructor(private readonly show: Warn) {}

  add(warning: Diagnostic): void {
    const { code, file, line, message, hint } = warning;
    const seen = this.seen.get(code) ?? new Set();
    const identity = JSON.stringify([file, line, message, hint]);
    if (seen.has(identity)) return;
    this.seen.set(code, seen.add(identity));
    if (seen.size <= this.examples) this.show(warning);
    else if (!this.held.get(code)?.push(warning)) this.held.set(code, [warning]);
  }

  flush(): void {
    for (const [code, warnings] of this.held) {
      this.held.delete(code);
      if (warnings.length <= TOO_FEW_TO_COUNT) {
        for (const warning of warnings) this.show(warning);
        continue;
      }
      const [file, ...others] = new Set(warnings.map((warning) => warning.file));
      const message = `${warnings.length} more of the kind "${code}" are not shown. --verbose gives all.`;
      this.show({ code: 'more-warnings', file: others.length ? undefined : file, message });
    }
  }
}
