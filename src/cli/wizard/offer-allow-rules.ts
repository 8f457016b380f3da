import { appendFileSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { confirm } from '@clack/prompts';
import { planEntries } from '../../change/entries/plan-entries.js';
import { askGit } from '../../files/git/run-git.js';
import type { Request } from '../../install/start/request.js';
import { mayWrite, type Place, pathOf } from '../../project/place.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { allowRuleEntries, CLAUDE_SETTINGS } from '../../targets/claude-permissions.js';
import { warn } from '../output.js';
import { answerTo } from './ask.js';

/** Asks someone who has just chosen Claude Code whether it may run the routine commands. Enter means no. */
export async function offerAllowRules({ tools }: Request, place: Place): Promise<boolean> {
  if (place.global || !tools?.includes('claude-code') || !mayWrite(place, pathOf(place, CLAUDE_SETTINGS))) return false;
  const { files, notes } = planEntries(takeSnapshot(place), allowRuleEntries(place.root), {});
  notes.forEach(warn);
  const message = `Let Claude Code run bmad's routine commands without asking? This adds rules to ${CLAUDE_SETTINGS}.`;
  return files.size > 0 && answerTo(confirm({ message, initialValue: false }));
}

/** Claude Code has git ignore the file only when it makes the file itself. The rules hold a path of this machine. */
export function keepRulesOutOfGit(root: string): void {
  const exclude = askGit(root, ['rev-parse', '--git-path', 'info/exclude'])?.trim();
  if (!exclude || askGit(root, ['check-ignore', '--no-index', CLAUDE_SETTINGS])) return;
  const file = path.resolve(root, exclude);
  mkdirSync(path.dirname(file), { recursive: true });
  appendFileSync(file, `\n**/${CLAUDE_SETTINGS}\n`);
}
