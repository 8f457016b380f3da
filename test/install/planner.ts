import { onTestFinished, vi } from 'vitest';
import { carryOut } from '../../src/change/apply/carry-out.js';
import { planInstall } from '../../src/install/plan-install.js';
import { SourcePool } from '../../src/sources/source-pool.js';
import { projectPlace } from '../../src/targets/places.js';
import { sandbox, skillText } from '../support/sandbox.js';

/** `skills('a', 'x', 'y')` is a source in the folder `a` with two skills. */
export const skills = (folder, ...names) =>
  Object.fromEntries(names.map((name) => [`${folder}/${name}/SKILL.md`, skillText(name, `From ${folder}.`)]));

/** A project whose runs are planned and applied in this process. Unless a request says otherwise, it has no core. */
export function plannedProject(files) {
  const project = sandbox(files);
  for (const name of ['HOME', 'USERPROFILE', 'APPDATA', 'LOCALAPPDATA']) vi.stubEnv(name, project.env[name]);
  for (const name of ['XDG_CONFIG_HOME', 'XDG_DATA_HOME', 'XDG_CACHE_HOME']) vi.stubEnv(name, undefined);
  onTestFinished(() => vi.unstubAllEnvs());
  const place = projectPlace(project.root);
  const warnings = [];
  const listener = { warn: (warning) => warnings.push(warning) };
  // Each run has a place of its own, and so reads the stored index as a new process would.
  const pool = (at = { ...place }) => new SourcePool(at, listener);
  const complete = (request) => ({
    cwd: project.root,
    onlyFromSources: Boolean(request.sources),
    ...(project.exists('_bmad/bmad.lock') || project.exists('_bmad/bmad.toml')
      ? {}
      : { core: false, tools: ['claude-code'] }),
    ...request,
  });
  const plan = (request = {}, snapshot = undefined) => planInstall(complete(request), pool(snapshot?.place), snapshot);
  /** Each step is a request, or a function that changes the files. Returns the last plan. */
  async function play(...steps) {
    let planned = null;
    for (const step of steps) {
      if (typeof step === 'function') step(project);
      else planned = await carryOut({ ...place }, (snapshot) => plan(step, snapshot), { ...listener, command: 'test' });
    }
    return planned;
  }
  return Object.assign(project, { place, warnings, pool, complete, plan, play });
}

/** Each module's code with its skills, as in `{ a: 'x y' }`. */
export const outline = ({ modules }) => Object.fromEntries(modules.map(({ code, skills }) => [code, skills.join(' ')]));
