// `git http-backend` on this machine, behind a delay that stands for the network. A row waits for its commands without
// letting anything else run, so the server is a process of its own.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { gitBackend } from '../git-server.mjs';

const THIS_FILE = fileURLToPath(import.meta.url);

/** Serves the repositories below `root`, and waits before each call of git. `bytesSent` counts since it was last asked. */
export async function startServer(root, callMs = 0) {
  const server = fork(THIS_FILE, [root, callMs]);
  const answer = async () => (await once(server, 'message'))[0];
  return {
    address: `http://127.0.0.1:${await answer()}`,
    bytesSent: () => server.send('bytes') && answer(),
    stop: () => server.disconnect(),
  };
}

if (process.argv[1] === THIS_FILE) {
  const [root, callMs] = process.argv.slice(2);
  let sent = 0;
  const onBytes = (size) => {
    sent += size;
  };
  const backend = gitBackend(root, { onBytes });
  // Each remote call of git starts with this request.
  const delayOf = ({ url }) => (url.includes('/info/refs') ? Number(callMs) : 0);
  const server = createServer((request, response) => setTimeout(backend, delayOf(request), request, response));
  server.listen(0, '127.0.0.1', () => process.send(server.address().port));
  process.on('disconnect', () => process.exit());
  process.on('message', () => {
    process.send(sent);
    sent = 0;
  });
}
