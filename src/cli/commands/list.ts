import path from 'node:path';
import type { Command } from 'commander';
import { awaitOtherRuns } from '../../change/apply/guard-state.js';
import { isFile } from '../../files/probe.js';
import type { Licence } from '../../install/inspect/name-licence.js';
import { installedLicence, pluginLicence } from '../../install/inspect/name-licence.js';
import { presentOverrides } from '../../overrides/list-customizable.js';
import { listInstalledSkills } from '../../project/installed-skills.js';
import { skillsOf } from '../../project/lock/copies.js';
import { layerOf } from '../../project/lock/layer-of.js';
import { placementOf } from '../../project/lock/placement.js';
import { notInstalled, readAllRecords } from '../../project/records.js';
import { addPlaceOptions, type PlaceFlags, placeOf } from '../options/change-options.js';
import { addExamples } from '../options/options.js';
import { print, printJson, printTable, warn } from '../output.js';
import { listParts, printParts } from '../print/print-parts.js';
import { printList } from '../print/print-run.js';

const shortLicence = (licence: Licence | null): string => licence?.name.replace(/\s+/g, ' ').slice(0, 40) ?? '-';

async function list(flags: PlaceFlags): Promise<void> {
  const place = placeOf(flags, { writes: false });
  await awaitOtherRuns(place, { warn });
  const { lock } = readAllRecords(place, warn);
  if (!lock) throw notInstalled(place);
  const root = place.global ? undefined : place.root;
  const found = listInstalledSkills(root);
  const skills = lock.modules.flatMap((locked) =>
    skillsOf(locked).map((name) => {
      const folder = found.get(name)?.folder ?? null;
      // Every skill takes a `[skill]` table. This says whether it also has values of its own to override.
      const customizable = folder !== null && isFile(path.join(folder, 'customize.toml'));
      return {
        name,
        module: locked.code,
        layer: layerOf(lock, locked).layer,
        folder,
        tools: placementOf(locked, name)?.tools ?? lock.tools,
        link: placementOf(locked, name)?.link ?? null,
        customizable,
        overrides: presentOverrides(root, name),
        licence: installedLicence(place, locked, name, folder ?? undefined),
      };
    }),
  );
  const ofPlugins = listParts(lock, root);
  const plugins = lock.modules.flatMap((locked) =>
    locked.whole ? { module: locked.code, licence: pluginLicence(place, locked) } : [],
  );
  if (flags.json) return printJson({ skills, plugins, ...ofPlugins });
  const inPlugins = new Set(ofPlugins.parts.map(({ name }) => name));
  const differInTools = skills.some(({ tools }) => tools.length < lock.tools.length);
  const ifDiffering = (cell: string) => (differInTools ? [cell] : []);
  const rows = skills
    .filter(({ name }) => !inPlugins.has(name))
    .map(({ name, module, layer, folder, tools, overrides, licence }) => {
      const layers = [...new Set(overrides.map(({ layer }) => layer))].join(', ');
      return [
        name,
        layer === 'user' ? `${module} (user)` : module,
        !folder && (tools.length || !differInTools) ? '(not on disk)' : layers || 'none',
        shortLicence(licence),
        ...ifDiffering(tools.join(', ') || 'none'),
      ];
    });
  if (rows.length || !inPlugins.size)
    printTable([['SKILL', 'MODULE', 'OVERRIDES', 'LICENCE', ...ifDiffering('TOOLS')], ...rows]);
  if (rows.length && inPlugins.size) print();
  printParts(ofPlugins);
  printList(
    'Licences of plugins:',
    plugins.map(({ module, licence }) => `${module}: ${shortLicence(licence)}`),
  );
}

export function define(command: Command): void {
  addPlaceOptions(command).option('--json', 'report as JSON').action(list);
  addExamples(command, 'bmad list');
}
