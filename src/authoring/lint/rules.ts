export const SEVERITIES = ['critical', 'high', 'medium', 'low', 'info'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** Every rule, with its category and severity. `rule-meanings.ts` says what each one looks for. */
export const RULES = {
  unreadable: ['front-matter', 'critical'],
  'front-matter-invalid': ['front-matter', 'critical'],
  'description-missing': ['front-matter', 'critical'],
  'skill-file-misnamed': ['front-matter', 'high'],
  'name-invalid': ['front-matter', 'high'],
  'name-folder': ['front-matter', 'high'],
  'description-length': ['front-matter', 'high'],
  'description-unquoted': ['front-matter', 'medium'],
  'field-invalid': ['front-matter', 'medium'],
  'field-misspelt': ['front-matter', 'medium'],
  'description-catch-all': ['front-matter', 'medium'],
  'not-utf8': ['front-matter', 'medium'],
  'description-trigger': ['front-matter', 'low'],
  'description-voice': ['front-matter', 'low'],
  'field-unknown': ['front-matter', 'low'],
  'name-reserved': ['front-matter', 'low'],
  'hidden-text': ['trust', 'high'],
  'scaffold-token': ['leftovers', 'high'],
  'scaffold-persona': ['leftovers', 'medium'],
  'scaffold-unedited': ['leftovers', 'low'],
  'path-absolute': ['paths', 'high'],
  'path-double-root': ['paths', 'high'],
  'path-bare-bmad': ['paths', 'medium'],
  'path-backslash': ['paths', 'medium'],
  'path-system': ['paths', 'low'],
  'path-outside': ['paths', 'low'],
  'file-missing': ['references', 'high'],
  'file-outside': ['references', 'medium'],
  'file-case': ['references', 'medium'],
  'file-unreached': ['references', 'low'],
  'reference-deep': ['references', 'low'],
  'contents-missing': ['references', 'low'],
  'template-invalid': ['references', 'high'],
  'stage-missing': ['stages', 'high'],
  'stage-cycle': ['stages', 'high'],
  'stage-unreachable': ['stages', 'medium'],
  'stage-dead-end': ['stages', 'medium'],
  'stage-no-condition': ['stages', 'low'],
  'field-undefined': ['variables', 'high'],
  'variable-undefined': ['variables', 'medium'],
  'field-unused': ['variables', 'low'],
  'menu-item-invalid': ['capabilities', 'high'],
  'menu-skill-missing': ['capabilities', 'high'],
  'manifest-prompt-missing': ['capabilities', 'high'],
  'manifest-code-duplicate': ['capabilities', 'high'],
  'manifest-menu-mismatch': ['capabilities', 'medium'],
  'skill-missing': ['capabilities', 'low'],
  'skill-elsewhere': ['capabilities', 'info'],
  'script-interactive': ['scripts', 'medium'],
  'script-dependency': ['scripts', 'medium'],
  'script-shebang': ['scripts', 'low'],
  'script-help': ['scripts', 'low'],
  'script-pep723': ['scripts', 'low'],
  'skill-long': ['size', 'medium'],
  'activation-large': ['size', 'low'],
  'file-large': ['size', 'low'],
  'no-delegation': ['size', 'low'],
  'module-invalid': ['module', 'critical'],
  'row-without-skill': ['module', 'high'],
  'menu-code-duplicate': ['module', 'high'],
  'order-circular': ['module', 'high'],
  'module-incomplete': ['module', 'medium'],
  'module-warning': ['module', 'medium'],
  'copy-differs': ['module', 'medium'],
  'row-missing': ['module', 'medium'],
  'row-shifted': ['module', 'medium'],
  'order-broken': ['module', 'medium'],
  'output-unknown': ['module', 'medium'],
} as const satisfies Record<string, readonly [category: string, severity: Severity]>;

export type RuleId = keyof typeof RULES;

export interface Position {
  file: string;
  line?: number;
}

/** Receives what a check finds. */
export type LintReporter = (rule: RuleId, place: Position, issue: string, fix: string) => void;
