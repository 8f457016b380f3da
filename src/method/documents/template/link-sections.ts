import { allParts, allSections, partsOf, type Report, type Section, slug } from './template.js';

/** Gives each section a key of its own. */
function assignKeys(root: Section, report: Report): void {
  const uses = new Map<string, number>();
  const count = (section: Section) => {
    uses.set(slug(section.id), (uses.get(slug(section.id)) ?? 0) + 1);
    (section.repeat?.each ?? section).sections.forEach(count);
  };
  root.sections.forEach(count);

  const visit = (parent: Section) => {
    const siblings = new Map<string, Section>();
    for (const section of parent.sections) {
      const name = slug(section.id);
      const twin = siblings.get(name);
      if (twin) {
        const message = `the id "${section.id}" is used already on line ${twin.line}`;
        report('error', section.line, message, 'Give each section under one parent its own id.');
      }
      if (!name) report('error', section.line, `the id "${section.id}" has no letter or digit`, 'Use a plain word.');
      siblings.set(name, section);
      const inner = section.repeat?.each ?? section;
      section.key = inner.key = uses.get(name) === 1 || !parent.key ? name : `${parent.key}/${name}`;
      visit(inner);
    }
  };
  visit(root);
  allSections(root).forEach(keyBlocks);
}

/** Gives each `[[IF]]` a key within its section. */
export function keyBlocks({ title = [], content }: Section): void {
  const parts = allParts([...title, ...content]);
  // A block inside an [[LLM: …]] has no marker in the draft, so it takes no key.
  const unmarked = new Set(parts.flatMap((part) => (part.kind === 'gap' ? allParts(part.instruction) : [])));
  const blocks = parts.filter((part) => part.kind === 'if').filter((part) => !unmarked.has(part));
  for (const [index, block] of blocks.entries()) block.key = String(index + 1);
}

/** The sections below the root, by id and by key. */
function sectionsByName(root: Section): Map<string, Section[]> {
  const index = new Map<string, Section[]>();
  for (const section of allSections(root).slice(1)) {
    for (const name of new Set([section.id, section.key])) {
      if (!index.get(name)?.push(section)) index.set(name, [section]);
    }
  }
  return index;
}

const refsIn = (section: Section): string[] => partsOf(section).flatMap((part) => (part.kind === 'ref' ? part.id : []));

/** The names that a section is written from: its `context_required`, and each `{{ref:…}}`. */
export const sourcesOf = (section: Section): string[] => [...new Set([...section.needs, ...refsIn(section)])];

/** A section that waits for itself would never be ready. A stack stands in for recursion: a chain can be long. */
function checkCircles(root: Section, byName: ReadonlyMap<string, Section[]>, report: Report): void {
  const waitsFor = (section: Section) => [
    ...(section.repeat ? [section.repeat.each] : section.sections),
    ...sourcesOf(section).flatMap((name) => byName.get(name)?.slice(0, 1) ?? []),
  ];
  const state = new Map<Section, 'open' | 'done'>([[root, 'open']]);
  const stack = [{ section: root, rest: waitsFor(root) }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.rest.pop();
    if (!next) {
      state.set(top.section, 'done');
      stack.pop();
    } else if (state.get(next) === 'open') {
      const message = `"${top.section.id}" and "${next.id}" are each written from the other`;
      report('error', top.section.line, message, 'Remove a {{ref:…}} or a context_required, so that one comes first.');
    } else if (!state.has(next)) {
      state.set(next, 'open');
      stack.push({ section: next, rest: waitsFor(next) });
    }
  }
}

/** Names the sections, and checks what they say of each other. */
export function linkSections(root: Section, report: Report): Map<string, Section[]> {
  assignKeys(root, report);
  const byName = sectionsByName(root);
  for (const section of allSections(root)) {
    for (const id of refsIn(section).filter((name) => !byName.has(name))) {
      report('error', section.line, `{{ref:${id}}} names no section`, 'Use the id of one of `sections`.');
    }
  }
  checkCircles(root, byName, report);
  return byName;
}
