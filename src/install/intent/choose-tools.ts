import { BmadError, UsageError } from '../../files/errors.js';
import { suggest } from '../../files/text/nearest.js';
import { chosenFolders, isPath } from '../../project/chosen-folders.js';
import { LOCK } from '../../project/layout.js';
import type { Lock } from '../../project/lock/lock.js';
import { locate, type Place } from '../../project/place.js';
import { skillFolderOf } from '../../targets/skill-folders.js';
import { findTool, requireTool, type Tool } from '../../targets/tools.js';
import type { Request } from '../start/request.js';

/** A folder above or below another would take its skills for its own, or be taken for a skill. */
function refuseNested(tools: readonly Tool[], place: Place): void {
  const chosen = chosenFolders(tools.map(({ id }) => id));
  const all = [...place.skillFolders, ...place.pointerFolders, ...chosen];
  for (const folder of chosen) {
    const holds = (outer: string, inner: string) => inner.toLowerCase().startsWith(`${outer.toLowerCase()}/`);
    const other = all.find((one) => holds(one, folder) || holds(folder, one));
    if (!other) continue;
    throw new UsageError({
      code: 'nested-tool-folder',
      message: `./${folder} ${holds(other, folder) ? 'lies in' : 'holds'} ${other}, where a tool reads its files`,
      hint: `Name a folder that holds only skills, such as ./${other}.`,
    });
  }
}

/** Sorted by id. The project file's are `written`. Naming a tool adds it; only `removeTools` takes one away. */
export function chooseTools(
  place: Place,
  lock: Lock | undefined,
  request: Request,
  written: string[] | undefined,
  defaults: string[],
): Tool[] {
  if (request.uninstall) return [];
  const unknown = lock?.tools.find((id) => !findTool(id));
  if (unknown !== undefined) {
    const hint = `Use the bmad that wrote the lock, or restore it with \`git checkout -- ${LOCK}\`.`;
    const message = `it names the tool "${unknown}", which this bmad does not know`;
    throw new BmadError({ code: 'bad-lock', file: locate(place, LOCK), message, hint });
  }
  const given = request.tools ?? (written ? [] : defaults);
  const tools = new Set([...(written ?? lock?.tools ?? []), ...given].map(requireTool));
  for (const tool of (request.removeTools ?? []).map(requireTool)) {
    if (tools.delete(tool)) continue;
    const hint = suggest(tool.id, lock?.tools ?? []);
    throw new UsageError({ code: 'tool-not-installed', message: `nothing is installed for ${tool.id}`, hint });
  }
  refuseNested([...tools], place);
  const homeless = [...tools].find((tool) => !skillFolderOf(tool, place));
  const asKept = (tool: Tool): Tool => {
    const keptFolder = lock?.keptFolders?.[tool.id];
    return keptFolder ? { ...tool, keptFolder, projectFolder: keptFolder } : tool;
  };
  if (!homeless) return [...tools].map(asKept).sort((a, b) => (a.id < b.id ? -1 : 1));
  const message = isPath(homeless.id)
    ? `${homeless.id} is a folder of a project`
    : `${homeless.name} reads no skills from the home folder`;
  throw new UsageError({ code: 'no-home-folder', message, hint: 'Install for it in a project, without --global.' });
}
