import path from 'node:path';
import { type Diagnostic, ignoreWarnings } from '../../files/errors.js';
import { parseJson } from '../../files/formats/read-json.js';
import { readTextIfPresent } from '../../files/read-text.js';
import { isRecord } from '../../files/values.js';
import type { Lock } from '../../project/lock/lock.js';
import { toSkillName } from '../../project/names.js';
import { locate, type Place } from '../../project/place.js';
import { globalPlace } from '../../targets/places.js';
import { ifReadable } from '../start/installed/installed-definition.js';

/** By its id, `plugin@marketplace`, the settings that enable a plugin. A later file overrules an earlier one. */
function enabledPlugins(place: Place): Map<string, string> {
  const folderOf = (at: Place) => path.dirname(locate(at, at.toolFolders.get('claude-code') as string));
  const own = place.global ? [] : ['settings.json', 'settings.local.json'];
  const enabled = new Map<string, string>();
  for (const file of [
    path.join(folderOf(globalPlace()), 'settings.json'),
    ...own.map((name) => path.join(folderOf(place), name)),
  ]) {
    const data = ifReadable(() => parseJson(readTextIfPresent(file, ignoreWarnings) ?? '{}', file));
    for (const [id, isOn] of Object.entries(
      isRecord(data) && isRecord(data.enabledPlugins) ? data.enabledPlugins : {},
    )) {
      if (isOn) enabled.set(id, file);
      else enabled.delete(id);
    }
  }
  return enabled;
}

/** The modules that Claude Code has a second time, as a plugin that it installed itself. */
export function findEnabledPlugins(place: Place, { tools, modules }: Pick<Lock, 'tools' | 'modules'>): Diagnostic[] {
  if (!tools.includes('claude-code')) return [];
  return [...enabledPlugins(place)].flatMap(([id, file]) => {
    const plugin = toSkillName(id.split('@')[0] as string);
    const module = modules.find(({ name, listing }) => toSkillName(listing?.plugin ?? name) === plugin);
    if (!module) return [];
    const message = `the plugin ${id} is enabled here, so Claude Code has the skills of ${module.code} twice, and only bmad's copy gets your overrides`;
    return { code: 'plugin-enabled', file, message, hint: `Set "${id}" to false under enabledPlugins.` };
  });
}
