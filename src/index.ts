export { type Finding, type LintOptions, type LintReport, lint } from './authoring/lint/lint.js';
export { BmadError, type Diagnostic } from './files/errors.js';
export type { Table, Value } from './files/values.js';
export type { Request } from './install/start/request.js';
export {
  apply,
  type InstallOptions,
  type Outcome,
  plan,
  type Resolved,
  type ResolveOptions,
  resolve,
} from './library.js';
export {
  type DocumentOptions,
  fillDocument,
  finishDocument,
  readSlots,
  type SlotAnswer,
  type StartDocumentOptions,
  startDocument,
  validateTemplate,
} from './method/documents/api.js';
export type { Changes, Next, NextOptions, SlotSummary, SlotView, TemplateSummary } from './method/documents/results.js';
export type { Problem } from './method/documents/template/template.js';
export { merge, mergeLayers } from './overrides/layers/merge.js';
