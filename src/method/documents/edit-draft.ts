import { BmadError, type Warn } from '../../files/errors.js';
import { formatYaml, withFrontMatter } from '../../files/formats/format-yaml.js';
import { findFences } from '../../files/formats/read-front-matter.js';
import { holdMutex } from '../../files/hold-mutex.js';
import { isFile, realPath } from '../../files/probe.js';
import { writeFileAtomically } from '../../files/write-file.js';
import { knownSlots } from './brief-slots.js';
import { advanceDraft } from './draft/advance-draft.js';
import { applyAnswer, type Effect, type SlotInput } from './draft/apply-answer.js';
import { checkDraft } from './draft/check-draft.js';
import { addedKeys, type Draft, formatDraft, mutexOf, readDraft } from './draft/draft-file.js';
import type { Outline } from './draft/outline.js';
import { renderData } from './draft/render-data.js';
import { markdownRenderer, type Renderer } from './draft/render-markdown.js';
import { formatJsonDocument, formatYamlDocument } from './output/format-data.js';
import { styleMarkdown } from './output/style-markdown.js';
import type { Changes } from './results.js';
import type { Problem } from './template/template.js';

function requireFile(file: string): void {
  if (isFile(file)) return;
  const hint = 'Check the path, or begin one with `bmad doc start TEMPLATE`.';
  throw new BmadError({ code: 'no-such-draft', file, message: 'there is no draft here', hint });
}

export function openDraft(file: string, warn: Warn): Outline {
  requireFile(file);
  return advanceDraft(readDraft(file, warn));
}

/** The draft is read under the mutex, so that parallel changes each build on the last. */
function withDraft<Result>(file: string, warn: Warn, work: (draft: Draft) => Result): Promise<Result> {
  requireFile(file);
  return holdMutex(mutexOf(realPath(file)), () => work(readDraft(file, warn)));
}

/** Applies all the answers, or none. `known` has the kinds of slot that were open or filled before. */
export function fillDraft(
  file: string,
  answers: SlotInput[],
  warn: Warn,
): Promise<{ effects: Effect[]; outline: Outline; known: Set<string> }> {
  return withDraft(file, warn, (draft) => {
    const known = knownSlots(advanceDraft(draft));
    const effects = answers.map((answer) => applyAnswer(draft, answer, warn));
    const outline = advanceDraft(draft);
    writeFileAtomically(file, formatDraft(draft));
    return { effects, outline, known };
  });
}

export function summarizeEffects(effects: Effect[]): Changes {
  const slots = (key: 'filled' | 'skipped' | 'added') => effects.flatMap((effect) => effect[key] ?? []);
  const ids = effects.flatMap(({ filled = '', ids: given }) => (given?.length ? [[filled, given] as const] : []));
  return { filled: slots('filled'), skipped: slots('skipped'), added: slots('added'), ids: Object.fromEntries(ids) };
}

function finishedText(outline: Outline, renderer: Renderer): string {
  const { format, style = {} } = outline.draft.template;
  const added = addedKeys(outline.draft);
  if (format !== 'markdown') {
    const data = { ...added, ...renderData(outline, renderer) };
    return (format === 'yaml' ? formatYamlDocument : formatJsonDocument)(data, style);
  }
  const text = styleMarkdown(`${renderer.whole(outline.root)}\n`, style);
  if (!Object.keys(added).length) return text;
  const start = findFences(text)?.start;
  return start ? text.slice(0, start) + formatYaml(added) + text.slice(start) : withFrontMatter(added, text);
}

/** Replaces the draft with the clean document, unless one of the problems returned is an error. */
export function finishDraft(file: string, warn: Warn): Promise<{ format: string; problems: Problem[] }> {
  return withDraft(file, warn, (draft) => {
    const outline = advanceDraft(draft);
    const renderer = markdownRenderer(outline);
    const problems = checkDraft(outline, renderer);
    if (!problems.some(({ level }) => level === 'error')) writeFileAtomically(file, finishedText(outline, renderer));
    return { format: draft.template.format, problems };
  });
}
