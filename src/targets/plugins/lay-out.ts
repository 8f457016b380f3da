// From a whole plugin and the chosen tools to its files, its entries and its record.
import { slotName, slotOf, type ValueEntry } from '../../change/entries/entry.js';
import { type Content, textContent } from '../../files/content.js';
import { editFrontMatter } from '../../files/formats/edit-front-matter.js';
import { headerOf } from '../../files/formats/parse-front-matter.js';
import { bodyStart } from '../../files/formats/read-front-matter.js';
import { isRecord, unlessEmpty } from '../../files/values.js';
import type { Files, Skill } from '../../modules/module.js';
import { STARTING_KEYS, startedByPage } from '../../modules/plugins/page-hooks.js';
import type { Member, PlannedPlugin, WholePlugin } from '../../modules/plugins/planned-plugin.js';
import { isBelow } from '../../project/layout.js';
import { isPageKind, type PartRecord, type PluginRecord } from '../../project/lock/plugin-record.js';
import { skillFilesFor } from '../skill-files.js';
import { COPY_FOLDERS } from './part-folders.js';
import type { Page, Placed, PluginCopy } from './plugin-tool.js';
import { placePart, pluginTool } from './plugin-tools.js';
import { type Installed, rewrite } from './rewrite.js';

const SKILL_FILE = 'SKILL.md';

/** A chosen tool, with the folder where it reads skills. */
export interface Reader {
  id: string;
  folder: string;
  /** Whether this part is meant for it. */
  gets(part: string): boolean;
}

export interface LaidOut<Record> {
  files: Files;
  /** In the files that the user owns. */
  entries: ValueEntry[];
  record: Record;
}

const madeFrom = ({ executable }: Content, text: string): Content => textContent(text, executable);

/** Puts a value into the data of a file that is made of entries. */
function withEntry(data: unknown, entry: ValueEntry, depth = 0): unknown {
  const key = entry.at[depth];
  if (key === undefined) return entry.isItem ? [...(Array.isArray(data) ? data : []), entry.value] : entry.value;
  const map = isRecord(data) ? data : {};
  return { ...map, [key]: withEntry(Object.hasOwn(map, key) ? map[key] : undefined, entry, depth + 1) };
}

/**
 * Lays out one plugin. Only a file whose `text` is there is rewritten. `isSharedKey` tells whether another plugin has a
 * server of a name, which then cannot be its key in a tool's settings.
 */
export function pluginLayout(
  { names, whole: plugin }: PlannedPlugin & { whole: WholePlugin },
  skills: readonly Skill[],
  readers: readonly Reader[],
  isSharedKey: (name: string) => boolean = () => false,
) {
  const { members, shared, allowRun } = plugin;
  const tools = readers.map(({ id }) => id);
  const root = `${tools.some((id) => pluginTool(id)?.loadsCopy) ? COPY_FOLDERS.loaded : COPY_FOLDERS.unloaded}/${plugin.folder}`;
  const isSearched = isBelow(COPY_FOLDERS.loaded, root) && tools.some((id) => pluginTool(id)?.searchesCopy);
  const memberOf = ({ name }: Skill) => members.get(name) as Member;
  const readersOf = ({ name }: Skill) => readers.filter(({ gets }) => gets(name));
  // Claude Code loads each skill and page that is in the copy.
  const isInCopy = ({ name }: Skill) => readers.every(({ id, gets }) => id !== 'claude-code' || gets(name));
  const pathsOf = (skill: Skill) => {
    const { kind, path } = memberOf(skill);
    return kind === 'skill' ? [...skill.files.keys()].map((file) => `${path}/${file}`) : (path ?? []);
  };
  const paths = [...shared.keys(), ...skills.filter(isInCopy).flatMap(pathsOf)];
  const present = new Set(
    paths.flatMap((path) => path.split('/').map((_, at, steps) => steps.slice(0, at + 1).join('/'))),
  );
  const installed: Installed = { root, names, has: (path) => present.has(path) };
  /** Each of these skills by its path in the plugin. */
  const skillPaths = (isMeant: (skill: Skill) => boolean) =>
    skills
      .filter((skill) => memberOf(skill).kind === 'skill' && isMeant(skill))
      .map((skill) => [memberOf(skill).path as string, skill.name] as const);
  const plainFolders = (skill: Skill) =>
    new Set(readersOf(skill).flatMap(({ id, folder }) => (id === 'claude-code' ? [] : folder)));
  const copy: PluginCopy = {
    ...plugin,
    root,
    tools,
    otherSkills: skillPaths(isInCopy)
      .map(([path]) => path)
      .filter((path) => !/^skills\/[^/]+$/.test(path)),
    rewrite: (text, page, to) => rewrite(text, page.path, to, installed),
  };

  /** Without consent, a page loses the hooks and servers of its front matter. */
  function allowed(page: Content, values: Record<string, unknown> = {}): Content {
    const dropped = allowRun ? {} : Object.fromEntries(STARTING_KEYS.map((key) => [key, undefined]));
    const text = page.text && editFrontMatter(page.text, { ...dropped, ...values }, SKILL_FILE);
    return text === undefined || text === page.text ? page : madeFrom(page, text);
  }

  /** Claude Code has the skill in the copy, under the plugin's name for it. Each other tool gets it as a plain skill. */
  function laySkill(skill: Skill, { name, path }: Member): LaidOut<Partial<PartRecord>> {
    const folders = plainFolders(skill);
    // Claude Code names a skill after its folder if it gives no name, and the tools that search the copy then pass it over.
    const hides = isSearched && path?.endsWith(`/${name}`);
    const named = hides ? { name: undefined } : name === skill.name ? {} : { name };
    const files: Files = new Map();
    for (const [file, content] of isInCopy(skill) ? skillFilesFor(skill, COPY_FOLDERS.loaded) : []) {
      const own = file === SKILL_FILE ? allowed(content, named) : content;
      files.set(`${root}/${path}/${file}`, own);
    }
    for (const folder of folders) {
      const homes = new Map(
        skillPaths((other) => plainFolders(other).has(folder)).map(([at, known]) => [at, `${folder}/${known}`]),
      );
      for (const [file, given] of skillFilesFor(skill, folder)) {
        const [to, content] = [`${folder}/${skill.name}/${file}`, file === SKILL_FILE ? allowed(given) : given];
        const text =
          content.text && rewrite(content.text, `${path}/${file}`, to, installed, { own: path, skills: homes });
        files.set(to, text === undefined || text === content.text ? content : madeFrom(content, text));
      }
    }
    const copies = [
      ...(isInCopy(skill) ? [`${root}/${path}`] : []),
      ...[...folders].map((folder) => `${folder}/${skill.name}`),
    ];
    return { files, entries: [], record: { copies } };
  }

  function layOther(skill: Skill, { kind, name, path = '', config }: Member): LaidOut<Partial<PartRecord>> {
    const content = isPageKind(kind) ? allowed(skill.files.get(SKILL_FILE) as Content) : undefined;
    const text = content?.text?.replaceAll('\r\n', '\n') ?? '';
    const page: Page = {
      ...{ name: skill.name, description: skill.description, path, text },
      ...{ header: headerOf(text) ?? {}, body: text.slice(bodyStart(text)) },
    };
    const setting = { name: kind === 'MCP server' && isSharedKey(name) ? skill.name : name, config: config as never };
    const ids = readersOf(skill).map(({ id }) => id);
    const asSeen = { ...copy, tools: ids };
    const placed = ids.map((id): [string, Placed] => [id, placePart(id, kind, content ? page : setting, asSeen)]);
    const textFiles = (pick: (one: Placed) => [string, string][]) =>
      placed.flatMap(([, one]) => pick(one).map(([file, made]): [string, Content] => [file, textContent(made)]));
    const pages: Files = new Map([
      ...(content && isInCopy(skill) ? [[`${root}/${path}`, content] as const] : []),
      ...textFiles((one) => (one.page ? [one.page] : [])),
    ]);
    const others = new Map(textFiles(({ files = [] }) => files));
    const causes = (key: 'lacks' | 'lost') =>
      unlessEmpty(Object.fromEntries(placed.flatMap(([id, one]) => (one[key] ? [[id, one[key]]] : []))));
    return {
      files: new Map([...pages, ...others]),
      entries: placed.flatMap(([, { entries = [] }]) => entries),
      record: {
        copies: unlessEmpty([...pages.keys()]),
        more: [...others.keys()],
        lacks: causes('lacks'),
        loses: causes('lost'),
      },
    };
  }

  const isOwn = ({ file }: ValueEntry) => isBelow(root, file);
  const slotsOf = (entries: ValueEntry[]) => entries.flatMap((entry) => (isOwn(entry) ? [] : slotName(slotOf(entry))));

  function layPart(skill: Skill): LaidOut<Partial<PartRecord>> {
    const member = memberOf(skill);
    const laid = member.kind === 'skill' ? laySkill(skill, member) : layOther(skill, member);
    const more = unlessEmpty([...(laid.record.more ?? []), ...slotsOf(laid.entries)]);
    const starts = allowRun ? [...(member.starts ?? []), ...startedByPage(skill.files.get(SKILL_FILE)?.text)] : [];
    return { ...laid, record: { ...laid.record, more, starts: unlessEmpty(starts) } };
  }

  function layAll(): LaidOut<PluginRecord> {
    const parts = new Map(skills.map((skill) => [skill.name, layPart(skill)]));
    const setUp = tools.flatMap((id) => pluginTool(id)?.setUp?.(copy) ?? []);
    const entries = [...setUp, ...[...parts.values()].flatMap((part) => part.entries)];
    const made = new Map<string, unknown>();
    for (const entry of entries.filter(isOwn)) made.set(entry.file, withEntry(made.get(entry.file), entry));
    const files: Files = new Map([
      ...[...shared].map(([path, content]) => [`${root}/${path}`, content] as const),
      ...[...parts.values()].flatMap((part) => [...part.files]),
      ...[...made].map(([file, data]) => [file, textContent(`${JSON.stringify(data, null, 2)}\n`)] as const),
    ]);
    const records = [...members].map(([name, { kind, name: own }]): [string, PartRecord] => [
      name,
      { kind, name: own === name ? undefined : own, ...parts.get(name)?.record },
    ]);
    const record = { name: plugin.name, root, more: unlessEmpty(slotsOf(setUp)), parts: Object.fromEntries(records) };
    return { files: tools.length ? files : new Map(), entries: entries.filter((entry) => !isOwn(entry)), record };
  }

  return { copy, layPart, layAll };
}
