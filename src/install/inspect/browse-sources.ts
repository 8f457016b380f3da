import { BmadError, UsageError } from '../../files/errors.js';
import { aboutSource } from '../../sources/about-source.js';
import { findSkill } from '../../sources/find-skill.js';
import type { OpenSource } from '../../sources/open-source.js';
import { parseSource } from '../../sources/parse-source.js';
import { allInOrder } from '../../sources/side-by-side.js';
import type { SourcePool } from '../../sources/source-pool.js';
import { unknownModule } from '../gather/adding/add-source.js';
import { listedModule, listingOf, sourceOfPlugin } from '../gather/adding/remote-plugins.js';
import type { Request } from '../start/request.js';
import { listSource, type SourceList } from './list-source.js';
import { type ShownSkill, showSkill } from './show-skill.js';

export interface Browsed extends SourceList {
  /** The skills that were named, in full. */
  shown?: ShownSkill[];
}

/** The plugins of a marketplace that are named and live elsewhere, each as a source with that one module. */
function openNamedPlugins(marketplace: OpenSource, names: string[], pool: SourcePool): Promise<OpenSource[]> {
  const entries = marketplace.elsewhere.filter(({ name }) => names.includes(name));
  return allInOrder(
    entries.map(async (entry) => {
      const from = await pool.open(sourceOfPlugin(marketplace, entry));
      return { ...from, modules: [listedModule(from, listingOf(marketplace, entry))], onRequest: [], elsewhere: [] };
    }),
  );
}

/** It is an error only if none of the sources has it. */
function showNamed(name: string, sources: OpenSource[], modules: string[], pool: SourcePool): ShownSkill[] {
  const misses: BmadError[] = [];
  const shown = sources.flatMap((from) => {
    const preferred = from.modules.filter(({ definition }) => modules.includes(definition.code));
    try {
      return showSkill(from, findSkill(from, name, pool.place, preferred), pool.listener.warn);
    } catch (error) {
      if (!(error instanceof BmadError) || error.code !== 'unknown-skill') throw error;
      misses.push(error);
      return [];
    }
  });
  if (shown.length) return shown;
  const message = `none of these sources has a skill called "${name}"`;
  const hint = 'Search their names and descriptions with --match WORD.';
  throw misses.length === 1 ? misses[0] : new UsageError({ code: 'unknown-skill', message, hint });
}

function onlyModules({ modules, withoutSkills, elsewhere }: SourceList, names: string[]): SourceList {
  const namesOf = ({ code, extension, name }: SourceList['modules'][number]) => [extension ?? code, name];
  const known = [...modules.flatMap(namesOf), ...[...withoutSkills, ...elsewhere].map(({ name }) => name)];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw unknownModule(unknown, known);
  const named = modules.filter((module) => namesOf(module).some((name) => names.includes(name)));
  return {
    modules: named,
    unlisted: [],
    withoutSkills: withoutSkills.filter(({ name }) => names.includes(name)),
    elsewhere: [],
  };
}

/** What has each of the words in its name or its description. A module that has them, when none of its skills does, comes whole. */
function matching({ modules, unlisted, withoutSkills, elsewhere }: SourceList, search: string): SourceList {
  const fold = (text: string) => text.normalize('NFKC').toLowerCase();
  const words = fold(search).split(/\s+/);
  const fits = ({ name, description }: { name: string; description: string }) =>
    words.every((word) => fold(`${name} ${description}`).includes(word));
  return {
    modules: modules.flatMap((module) => {
      const skills = module.skills.filter(fits);
      if (skills.length) return { ...module, skills };
      return fits(module) ? module : [];
    }),
    unlisted: unlisted.filter(fits),
    withoutSkills: withoutSkills.filter(fits),
    elsewhere: elsewhere.filter(fits),
  };
}

/** What the sources of a request hold. It changes nothing. */
export async function browseSources(request: Request, search: string | undefined, pool: SourcePool): Promise<Browsed> {
  const { sources = [], modules = [], skills = [], channel } = request;
  const given = await allInOrder(sources.map((text) => pool.open(parseSource(text, process.cwd()), { channel })));
  const plugins = (await allInOrder(given.map((from) => openNamedPlugins(from, modules, pool)))).flat();
  const opened = [...given, ...plugins];
  const picked = new Set([...skills, ...given.flatMap(({ source }) => source.pickedSkill ?? [])]);
  for (const from of picked.size ? [] : opened)
    for (const warning of from.warnings) pool.listener.warn(aboutSource(from, warning));
  const lists = opened.map((from) => listSource(from, pool.place));
  let list: SourceList = {
    modules: lists.flatMap((one) => one.modules),
    unlisted: lists.flatMap((one) => one.unlisted),
    withoutSkills: lists.flatMap((one) => one.withoutSkills),
    elsewhere: lists.flatMap((one) => one.elsewhere),
  };
  if (modules.length) list = onlyModules(list, modules);
  if (search) list = matching(list, search);
  return picked.size ? { ...list, shown: [...picked].flatMap((name) => showNamed(name, opened, modules, pool)) } : list;
}
