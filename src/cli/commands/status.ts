import type { Command } from 'commander';
import { awaitOtherRuns } from '../../change/apply/guard-state.js';
import { findHomeCopies } from '../../install/inspect/home-copies.js';
import { inspectInstall } from '../../install/inspect/inspect-install.js';
import { measureListing } from '../../install/inspect/measure-listing.js';
import { summarizeModule } from '../../install/report/summarize-run.js';
import { ifReadable } from '../../install/start/installed/installed-definition.js';
import { findOldInstall } from '../../install/start/takeover/find-old-install.js';
import { layerOf, layerText } from '../../project/lock/layer-of.js';
import type { Lock } from '../../project/lock/lock.js';
import { reaches } from '../../project/lock/placement.js';
import { unmoved } from '../../project/moved-folders.js';
import type { Place } from '../../project/place.js';
import { readAllRecords } from '../../project/records.js';
import { skillLinks } from '../../project/skill-links.js';
import { addPlaceOptions, type PlaceFlags, placeOf } from '../options/change-options.js';
import { addExamples } from '../options/options.js';
import { aimed, formatDiagnostic, plural, print, printJson, printTable, style, warn } from '../output.js';
import { printList, sourceLabel } from '../print/print-run.js';

async function foreignInstallers(place: Place): Promise<string[]> {
  const { findForeignSkills } = await import('../../install/start/takeover/foreign/find-foreign-skills.js');
  return [...new Set(ifReadable(() => findForeignSkills(place))?.map(({ installer }) => installer))];
}

async function printAbsent(place: Place, json: boolean | undefined): Promise<void> {
  const version = place.global ? undefined : findOldInstall(place, warn)?.version;
  const others = version || json ? [] : await foreignInstallers(place);
  if (json) printJson({ installed: false, root: place.root, bmadMethod: version ?? null });
  else if (version)
    print(
      `bmad-method ${version} is installed in ${place.root}\n\`bmad update --dry-run\` shows how bmad would take it over.`,
    );
  else if (others.length)
    print(
      aimed(
        `The skills in ${place.root} come from ${others.join(' and ')}\n\`bmad update --dry-run\` shows how bmad would take them over.`,
      ),
    );
  else print(aimed(`Nothing is installed in ${place.root}\nRun \`bmad install\`.`));
}

/** Names a skill's folder instead of each of its files, where all of them are meant. */
function bySkill(names: string[], all: string[], skillFolders: string[]): string[] {
  const folderOf = (name: string) => {
    const folder = skillFolders.find((candidate) => name.startsWith(`${candidate}/`));
    return (folder && name.slice(0, name.indexOf('/', folder.length + 1) + 1)) || name;
  };
  const listed = new Set(names);
  const partial = new Set(all.filter((name) => !listed.has(name)).map(folderOf));
  return [...new Set(names.map((name) => (partial.has(folderOf(name)) ? name : folderOf(name))))].map(unmoved);
}

/** By tool, the installed skills that it does not get. */
const withheldSkills = ({ tools, modules }: Lock): [string, string[]][] =>
  tools.flatMap((tool): [string, string[]][] => {
    const names = modules.flatMap((module) => module.skills.filter((name) => !reaches(tool, module, name)));
    return names.length ? [[tool, names]] : [];
  });

async function status(flags: PlaceFlags): Promise<void> {
  const place = placeOf(flags, { writes: false });
  await awaitOtherRuns(place, { warn });
  const { lock, receipt } = readAllRecords(place, warn);
  if (!lock) return printAbsent(place, flags.json);
  const { tools, skillFolders, exclude } = lock;
  const drift = inspectInstall(place, { lock, receipt }, warn);
  const modules = lock.modules.map((module) => ({ ...summarizeModule(module), ...layerOf(lock, module) }));
  const baselines = (lock.baselines ?? []).map(({ name, source, resolved }) => ({
    name,
    source,
    resolved: resolved ?? null,
  }));
  const clean = Object.values(drift).every((names) => !names.length);
  const listing = measureListing(place, lock);
  const homeCopies = findHomeCopies(place);
  const withheld = withheldSkills(lock);
  if (flags.json) {
    return printJson({
      installed: true,
      root: place.root,
      version: lock.bmad,
      modules,
      baselines,
      tools,
      skillFolders: skillFolders.map(unmoved),
      exclude,
      excludeFrom: Object.fromEntries(withheld),
      listing,
      clean,
      homeCopies,
      ...Object.fromEntries(Object.entries(drift).map(([kind, names]) => [kind, names.map(unmoved)])),
    });
  }
  print(style('bold', `bmad ${lock.bmad} in ${place.root}`));
  for (const baseline of baselines) print(`  extends ${sourceLabel({ ...baseline, extensions: [] })}`);
  const hasLayers = modules.some(({ layer }) => layer !== 'team');
  printTable(
    modules.map((module) => [
      module.code,
      module.version ?? '',
      plural(module.skills, 'skill'),
      sourceLabel(module),
      hasLayers ? layerText(module) : '',
    ]),
    '  ',
  );
  print(`  ${tools.length ? `for ${tools.join(', ')}, in ${skillFolders.map(unmoved).join(', ')}` : 'for no tool'}`);
  if (exclude.length) print(`  without ${exclude.join(', ')}`);
  for (const [tool, names] of withheld) print(`  ${tool} without ${names.join(', ')}`);
  const size = listing.characters.toLocaleString('en-US');
  if (listing.skills) print(`  names and descriptions take ${size} characters of a model's context`);
  const all = Object.keys(lock.files);
  printList(aimed('Missing (`bmad install` restores them):'), bySkill(drift.missing, all, skillFolders));
  printList(aimed('Behind the lock (`bmad install` catches up):'), bySkill(drift.outdated, all, skillFolders));
  printList(aimed('Edited (`bmad diff` shows how):'), drift.edited.map(unmoved));
  const links = skillLinks(place, lock.modules).length;
  if (clean)
    print(`\nAll ${plural(all.length, 'file')}${links ? ` and ${plural(links, 'link')}` : ''} match the lock.`);
  for (const copy of homeCopies) print(formatDiagnostic('note', copy));
}

export function define(command: Command): void {
  addPlaceOptions(command).option('--json', 'report as JSON').action(status);
  addExamples(command, 'bmad status');
}
