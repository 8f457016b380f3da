import type { Assembly } from '../assemble-modules.js';
import type { SelectedModule } from '../selection.js';
import { overriddenNames } from './find-customized.js';
import type { RenderedInstall, RenderInput } from './render-install.js';

/** The code that applies overrides is loaded only for an install that has some. */
export async function renderIfNeeded(
  input: RenderInput,
  selected: SelectedModule[],
  assembly: Assembly,
): Promise<RenderedInstall> {
  const { lock, receipt } = input.records;
  const names = overriddenNames(input.snapshot, assembly.modules);
  const isNamed = assembly.modules.some(
    ({ skills, renamed }) => skills.some(({ name }) => names.has(name)) || renamed.some(({ from }) => names.has(from)),
  );
  if (isNamed || receipt?.personal || lock?.modules.some(({ overrides }) => overrides)) {
    return (await import('./render-install.js')).renderInstall(input, selected, assembly);
  }
  return { assembly, source: assembly, personalFiles: new Map(), errors: [], notes: [] };
}
