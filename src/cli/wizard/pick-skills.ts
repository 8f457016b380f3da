import { multiselect, select } from '@clack/prompts';
import { listSource } from '../../install/inspect/list-source.js';
import { neededSkills } from '../../install/inspect/needed-skills.js';
import type { SourcePicks } from '../../install/start/request.js';
import type { OfferedSkill } from '../../modules/collections/offered-skill.js';
import { offerSkill } from '../../modules/collections/offered-skill.js';
import { hasDerivedCode } from '../../modules/find-modules.js';
import type { Place } from '../../project/place.js';
import { type AmbiguousSkill, findSkill, pathOf } from '../../sources/find-skill.js';
import type { OpenSource } from '../../sources/open-source.js';
import { stripControls } from '../output.js';
import { firstLine } from '../print/print-sources.js';
import { answerTo, greet } from './ask.js';
import { pickMany } from './pick-many.js';
import { type Row, rowsOf } from './picker-rows.js';

export type Picked = Omit<SourcePicks, 'address'>;

/** What is taken from a source, in one or two parts. Nothing if there is no choice. */
export async function askWhatToTake(
  from: OpenSource,
  present: ReadonlySet<string>,
  place: Place,
): Promise<Picked[] | undefined> {
  const list = listSource(from, place);
  const rows = rowsOf(list, present);
  if (rows.length < 2 && !(rows.length && list.elsewhere.length + list.withoutSkills.length)) return undefined;
  greet();
  const options = rows.map(({ label, hint, within }, index) => ({
    value: String(index),
    label: stripControls(label),
    hint: stripControls(firstLine(hint, 60)),
    words: `${within ?? ''} ${hint}`,
  }));
  const message = stripControls(`Which skills? ${from.label}`);
  const ticked = (await pickMany({ message, options, maxItems: 14, required: true })).map((at) => rows[+at] as Row);
  const modules = ticked.flatMap(({ module }) => module ?? []);
  if (ticked.some(({ module, skill }) => !module && !skill)) {
    const others = modules.filter((name) => !list.modules.some(({ code }) => code === name));
    return others.length ? [{}, { modules: others }] : [{}];
  }
  const skills = ticked.flatMap(({ skill, within = '' }) => (skill && !modules.includes(within) ? skill : []));
  // Beside a plugin from elsewhere, `skills` would be about that plugin.
  return [...(modules.length ? [{ modules }] : []), ...(skills.length ? [{ skills: [...new Set(skills)] }] : [])];
}

/** The skills that were ticked. Whoever takes the whole source lacks none, and a declared module says what it needs. */
export function chosenSkills(from: OpenSource, picks: Picked[], place: Place): OfferedSkill[] {
  if (picks.some(({ modules, skills }) => !modules && !skills)) return [];
  const codes = picks.flatMap(({ modules = [] }) => modules);
  const whole = from.modules.filter((found) => hasDerivedCode(found) && codes.includes(found.definition.code));
  return [
    ...whole.flatMap(({ skills }) => skills.map(offerSkill)),
    ...picks.flatMap(({ skills = [] }) => skills.map((name) => findSkill(from, name, place).offered)),
  ];
}

/** Offers the skills that the chosen ones name. Returns those that are taken, or nothing if there was none to offer. */
export async function askForNeeded(
  from: OpenSource,
  chosen: OfferedSkill[],
  present: ReadonlySet<string>,
): Promise<string[] | undefined> {
  const needed = neededSkills(chosen, from, present);
  if (!needed.length) return undefined;
  greet();
  const options = needed.map(({ offered, by }) => ({
    value: pathOf(offered),
    label: stripControls(`${offered.name}, for ${firstLine(by.join(', '), 60)}`),
  }));
  const message = 'These are named by what you chose. Add them too?';
  const initialValues = options.map(({ value }) => value);
  return answerTo(multiselect({ message, options, initialValues, required: false, maxItems: 14 }));
}

/** Returns the path of the one that is meant. */
export function askWhich({ given, choices }: AmbiguousSkill): Promise<string> {
  const options = choices.map((offered) => ({
    value: pathOf(offered),
    label: stripControls(pathOf(offered)),
    hint: stripControls(firstLine(offered.skill?.description ?? '', 60)),
  }));
  return answerTo(select({ message: stripControls(`Which "${given}"?`), options }));
}
