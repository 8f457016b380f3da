import type { Diagnostic } from '../../files/errors.js';
import { CUSTOM } from '../../project/layout.js';
import { enclosingProject } from '../../project/packages.js';
import type { Place } from '../../project/place.js';

/** For a first install in a folder that an installed project already serves. */
export function nestedInstallNote({ root, global }: Place): Diagnostic | undefined {
  const outer = global ? undefined : enclosingProject(root);
  if (!outer) return undefined;
  return {
    code: 'nested-install',
    message: `this folder is inside the installed project ${outer}, and an install here is a separate project that gets none of its answers or overrides`,
    hint: `To work on that project, run bmad there. To customize it for this folder alone, put overrides in ${CUSTOM}/ here, with no install.`,
  };
}
