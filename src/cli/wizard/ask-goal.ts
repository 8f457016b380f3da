import { select, text } from '@clack/prompts';
import type { Question } from '../../answers/fill-answers.js';
import { isUnanswered } from '../../answers/fill-answers.js';
import { BmadError } from '../../files/errors.js';
import { planInstall } from '../../install/plan-install.js';
import type { Request } from '../../install/start/request.js';
import { findForeignSkills } from '../../install/start/takeover/foreign/find-foreign-skills.js';
import type { Place } from '../../project/place.js';
import { parseSource } from '../../sources/parse-source.js';
import type { SourcePool } from '../../sources/source-pool.js';
import type { Conversation } from '../conversation.js';
import { plural } from '../output.js';
import { answerTo, showFault } from './ask.js';
import { askQuestions, previewWith } from './ask-questions.js';
import { interviewForAdd } from './interview-add.js';

export type Goal = 'method' | 'address' | 'baseline' | 'takeover';

/** Why they cannot be read is said once they are chosen. */
function describeLeftovers(place: Place): string | undefined {
  try {
    const skills = findForeignSkills(place);
    const installers = [...new Set(skills.map(({ installer }) => installer))].join(' and ');
    return skills.length ? `${plural(skills.length, 'skill')} from ${installers}` : undefined;
  } catch (error) {
    if (error instanceof BmadError) return 'its records cannot be read';
    throw error;
  }
}

/** The first question where nothing is installed. */
export function askGoal(place: Place): Promise<Goal> {
  const left = place.global ? undefined : describeLeftovers(place);
  const options = [
    { value: 'method' as const, label: 'The method that comes with bmad', hint: 'from an idea to reviewed code' },
    { value: 'address' as const, label: 'Skills or a plugin from an address', hint: 'a repository, a folder, npm' },
    {
      value: 'baseline' as const,
      label: "My organization's baseline",
      hint: 'its skills and rules, kept in step',
      disabled: place.global,
    },
    {
      value: 'takeover' as const,
      label: 'What another installer left here',
      hint: left ?? 'none was found',
      disabled: !left,
    },
  ];
  const initialValue = left ? 'takeover' : 'method';
  return answerTo(select<Goal>({ message: 'What do you want to install?', options, initialValue }));
}

/** Asks until `check` takes the address. A refused one stays in the field, to be corrected. */
async function askAddress(
  check: (address: string) => Promise<unknown>,
  conversation: Conversation,
  initialValue?: string,
): Promise<string> {
  const placeholder = 'owner/repo, a URL, ./folder or npm:name';
  const validate = (typed: string | undefined) => (typed?.trim() ? undefined : `Give ${placeholder}.`);
  const address = (await answerTo(text({ message: 'Which address?', placeholder, initialValue, validate }))).trim();
  try {
    await check(address);
    return address;
  } catch (error) {
    conversation.flush();
    showFault(error);
    return askAddress(check, conversation, address);
  }
}

/** Asks for a source, and then as `add` does. */
export async function interviewForAddress(
  given: Request,
  pool: SourcePool,
  conversation: Conversation,
): Promise<Request> {
  const opens = async (address: string) => pool.open(parseSource(address, process.cwd()), given);
  const request = { ...given, sources: [await askAddress(opens, conversation)], onlyFromSources: true };
  return (await interviewForAdd(request, pool, conversation)) ?? request;
}

/** A baseline brings its own choices, so only what is personal, or what it leaves open, is asked. */
export async function interviewForBaseline(
  given: Request,
  pool: SourcePool,
  conversation: Conversation,
): Promise<Request> {
  const extending = (address: string) => ({ ...given, sources: [address], extend: true });
  const plans = (address: string) => conversation.quietly(() => planInstall(extending(address), pool));
  const request = extending(await askAddress(plans, conversation));
  const isDue = (question: Question) => question.isNew && (question.variable.personal || isUnanswered(question));
  return askQuestions(request, isDue, previewWith(pool, conversation));
}
