export { type Finding, type LintOptions, type LintReport, lint } from './authoring/lint/lint.js';
export { merge, mergeLayers } from './config/merge.js';
