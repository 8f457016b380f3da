import { confirm } from '@clack/prompts';
import { BmadError } from '../../files/errors.js';
import type { Request } from '../../install/start/request.js';
import type { Place } from '../../project/place.js';
import { addAllowRules, CLAUDE_SETTINGS, plannedSettings } from '../../targets/claude-permissions.js';
import { print, warn } from '../output.js';
import { answerTo } from './ask.js';

/**
 * Asks someone who has just chosen Claude Code whether it may run the routine commands. Enter means no. On a yes it
 * returns the step that adds the rules, which is to be taken once the install is done.
 */
export async function offerAllowRules({ tools }: Request, place: Place): Promise<(() => void) | undefined> {
  if (place.global || !tools?.includes('claude-code')) return undefined;
  try {
    if (plannedSettings(place) === undefined) return undefined;
  } catch (error) {
    if (!(error instanceof BmadError)) throw error;
    warn({ ...error.diagnostic, message: `${error.diagnostic.message}, so no allow rules are offered` });
    return undefined;
  }
  const message = `Let Claude Code run bmad's routine commands without asking? This adds rules to ${CLAUDE_SETTINGS}.`;
  if (!(await answerTo(confirm({ message, initialValue: false })))) return undefined;
  return () => {
    addAllowRules(place);
    print(`Added the allow rules to ${CLAUDE_SETTINGS}.`);
  };
}
