import path from 'node:path';
import { statIfPresent } from '../../files/probe.js';
import type { PlannedInstall } from '../../install/report/planned-install.js';
import type { Request } from '../../install/start/request.js';
import { unmoved } from '../../project/moved-folders.js';
import { skillFolderOf } from '../../targets/skill-folders.js';
import { TOOLS } from '../../targets/tools.js';
import { pickMany } from './pick-many.js';

/** These come right after the ticked ones, before the alphabet of all the others. */
const COMMON_TOOLS = ['claude-code', 'codex', 'cursor', 'github-copilot', 'gemini', 'opencode', 'windsurf', 'cline'];

/** Many tools read AGENTS.md, so it is too weak a sign for a run that nobody watches. Here it can be unticked. */
function likelyTools({ lock, before, place }: PlannedInstall): string[] {
  if (before.lock || !statIfPresent(path.join(place.root, 'AGENTS.md'))) return lock.tools;
  return [...lock.tools.filter((id) => id !== 'universal' && id !== 'codex'), 'codex'];
}

export async function askTools(request: Request, planned: PlannedInstall): Promise<Request> {
  const { lock, before, place } = planned;
  const initialValues = likelyTools(planned);
  const isTicked = (id: string) => Number(initialValues.includes(id));
  const rank = (id: string) => [...COMMON_TOOLS, id].indexOf(id);
  const options = TOOLS.filter((tool) => skillFolderOf(tool, place))
    .sort((a, b) => isTicked(b.id) - isTicked(a.id) || rank(a.id) - rank(b.id))
    .map((tool) => ({ value: tool.id, label: tool.name, hint: unmoved(skillFolderOf(tool, place) ?? '') }));
  const tools = await pickMany({
    message: 'Which AI tools?',
    options,
    initialValues,
    maxItems: 10,
    required: lock.tools.length > 0,
  });
  return { ...request, tools, removeTools: before.lock?.tools.filter((id) => !tools.includes(id)) };
}
