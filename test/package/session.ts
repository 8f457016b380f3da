import path from 'node:path';
import { CHECKOUT, succeeded } from '../support/sandbox.js';
import { CLIENTS } from './clients.mjs';

/** Every string in a request, one after the other. */
const textOf = (value) =>
  typeof value === 'string'
    ? value
    : Object.values(value ?? {})
        .map(textOf)
        .join('\n');

/** Runs one session of a client, in which the model makes `calls`. Returns the text of each request that it got. */
export function session(
  project,
  tool,
  { prompt = 'Begin.', calls = [], until = undefined, env = {}, folder = '.' } = {},
) {
  const client = CLIENTS[tool];
  project.home.write(client.home(project.root));
  // The client gets no variable of the developer's, so it can find no real key.
  const PATH = [project.env.PATH, ...(client.programs?.() ?? [])].join(path.delimiter);
  const clean = { PATH, HOME: project.env.HOME, TMPDIR: project.home.at('tmp').root, ...client.env, ...env };
  project.home.write({ 'session.json': JSON.stringify({ command: client.command(prompt), env: clean, calls, until }) });
  const model = [
    process.execPath,
    path.join(CHECKOUT, 'test/package/stand-in-model.mjs'),
    project.home.path('session.json'),
  ];
  return succeeded(project.at(folder).run('unshare', ['--map-root-user', '--net', ...model]), 'the session').json.map(
    textOf,
  );
}
