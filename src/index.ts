export { type Finding, type LintOptions, type LintReport, lint } from './authoring/lint/lint.js';
export { merge, mergeLayers } from './config/merge.js';
export { BmadError, type Diagnostic } from './files/errors.js';
export type { Table, Value } from './files/values.js';
export type { Request } from './install/select/request.js';
export {
  apply,
  type InstallOptions,
  type Outcome,
  plan,
  type Resolved,
  type ResolveOptions,
  resolve,
} from './library.js';
