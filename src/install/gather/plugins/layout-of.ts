import { reaches } from '../../../project/lock/placement.js';
import type { Place } from '../../../project/place.js';
import { pluginLayout } from '../../../targets/plugins/lay-out.js';
import { skillFolderOf } from '../../../targets/skill-folders.js';
import type { Tool } from '../../../targets/tools.js';
import type { PlannedModule } from '../assemble-modules.js';

/** How a module is laid out for the tools, among all the `modules`. Nothing if it is no whole plugin. */
export function layoutOf(
  module: PlannedModule,
  modules: readonly PlannedModule[],
  tools: readonly Tool[],
  place: Place,
) {
  const { plugin, skills, definition } = module;
  if (!plugin?.whole) return undefined;
  const readers = tools
    .map((tool) => ({
      id: tool.id,
      folder: skillFolderOf(tool, place) as string,
      gets: (part: string) => reaches(tool.id, module, part),
    }))
    .filter(({ gets }) => !skills.length || skills.some(({ name }) => gets(name)));
  const others = modules.flatMap((other) =>
    other.definition.code === definition.code ? [] : [...(other.plugin?.whole?.members.values() ?? [])],
  );
  const isSharedKey = (key: string) => others.some(({ kind, name }) => kind === 'MCP server' && name === key);
  return pluginLayout({ ...plugin, whole: plugin.whole }, skills, readers, isSharedKey);
}
