import { shortenLists } from '../files/text/shorten-lists.js';
import type { ModuleSteps, NextStep } from './find-next.js';

const MAX_DESCRIPTION = 160;

function stepLine({ code, name, skill, action, description, state, evidence }: NextStep, isDescribed: boolean): string {
  const call = [code, skill, action].filter(Boolean).join(' ');
  const file = evidence.at(-1);
  const more = evidence.length > 1 ? ` and ${evidence.length - 1} more` : '';
  const standing = state === 'draft' || state === 'blocked' ? ` (${state})` : '';
  return `${call}${standing}${isDescribed ? ` (${name}: ${description})` : ''}${file ? `: ${file}${more}` : ''}`;
}

function briefNext({ code, name, skill, action, args, state, story, description, evidence }: NextStep) {
  const short = description.length > MAX_DESCRIPTION ? `${description.slice(0, MAX_DESCRIPTION)}…` : description;
  return { code, name, skill, action, args, state, story, description: short, evidence: evidence.at(-1) };
}

function briefModule({ module, docs, next, done, optional, later, anytime }: ModuleSteps, all: boolean) {
  const isUnsure = ({ state, required, evidence }: NextStep) =>
    state === 'unknown' && (required || evidence.length > 0);
  const lines = (steps: NextStep[]) => (steps.length ? steps.map((step) => stepLine(step, all)) : undefined);
  return {
    module,
    docs: all ? docs : undefined,
    next: next && briefNext(next),
    done: lines(done),
    unsure: lines([...optional, ...later].filter(isUnsure)),
    optional: lines(optional.filter((step) => !isUnsure(step))),
    later: lines(later.filter((step) => !isUnsure(step) && (all || step.required))),
    anytime: lines(all ? anytime : []),
  };
}

/** What an agent needs to name the next step. With `all` it is the whole catalog, and has no limit. */
export function briefSteps(steps: readonly ModuleSteps[], all = false) {
  const modules = steps
    .map((one) => briefModule(one, all))
    .filter(({ next, done, unsure, optional, later }) => all || next || done || unsure || optional || later);
  if (all) return { modules };
  const lists = modules.flatMap(({ done, unsure, optional, later }) => [done, unsure, optional, later]);
  const cutLines = shortenLists(
    { modules },
    lists.map((list) => list ?? []),
  );
  const cut = cutLines + shortenLists({ modules }, [modules]);
  return { modules, cut: cut || undefined };
}
