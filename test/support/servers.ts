import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';
import { gitBackend } from '../../tools/git-server.mjs';

/** A web server on this machine, for one test. */
export async function serve(handler) {
  const server = createServer(handler);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  onTestFinished(close);
  return { address: `http://127.0.0.1:${server.address().port}`, server, close };
}

export const basic = (credentials) => `Basic ${Buffer.from(credentials).toString('base64')}`;

/** Serves the repositories below a folder. With `credentials`, as `user:password`, only to those who give them once. */
export async function serveGit(folder, { credentials, ...options } = {}) {
  const sent = { bytes: 0, requests: 0 };
  const backend = gitBackend(folder.root, {
    ...options,
    onBytes: (size) => {
      sent.bytes += size;
    },
  });
  const served = await serve((request, response) => {
    sent.requests += 1;
    const given = request.headersDistinct.authorization ?? [];
    if (!credentials || given.join() === basic(credentials)) backend(request, response);
    else response.writeHead(401, { 'www-authenticate': 'Basic realm="test"' }).end();
  });
  return { ...served, sent };
}

/** Serves `files`, which the test may change: a path's value is its bytes, or a handler. */
export async function serveFiles(files) {
  const asked = [];
  const served = await serve((request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    asked.push(pathname);
    const file = files[pathname];
    if (typeof file === 'function') file(request, response);
    else response.writeHead(file === undefined ? 404 : 200).end(file);
  });
  return { ...served, asked };
}

/** The developer's proxy cannot reach a server on this machine. */
export const NO_PROXY = { no_proxy: '127.0.0.1', NO_PROXY: '127.0.0.1' };

/** Runs the built command without blocking this process, which has to answer it. */
export const bmadWhileServing = (folder, args, env) => folder.start(args, { env: { ...NO_PROXY, ...env } }).done;

/** As `bmadWhileServing`, and throws unless it succeeds. */
export async function okWhileServing(folder, args, env) {
  const result = await bmadWhileServing(folder, args, env);
  if (result.code !== 0) throw new Error(`bmad ${args} exited with ${result.code}\n${result.stdout}${result.stderr}`);
  return result;
}
