// `git http-backend` on this machine, behind a delay that stands for the network. A row waits for its commands without
// letting anything else run, so the server has a thread of its own.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { gitBackend } from '../git-server.mjs';

/**
 * Serves the repositories below `root`. It waits `callMs` before each call of git, and `requestMs` before each HTTP
 * request, of which a call makes several. `bytesSent` gives the count since it was last asked.
 */
export async function startServer(root, { callMs = 0, requestMs = 0 }) {
  const sent = new BigInt64Array(new SharedArrayBuffer(8));
  const worker = new Worker(new URL(import.meta.url), { workerData: { root, callMs, requestMs, sent } });
  const [port] = await once(worker, 'message');
  worker.unref();
  return { address: `http://127.0.0.1:${port}`, bytesSent: () => Number(Atomics.exchange(sent, 0, 0n)) };
}

if (!isMainThread) {
  const { root, callMs, requestMs, sent } = workerData;
  const backend = gitBackend(root, { onBytes: (size) => Atomics.add(sent, 0, BigInt(size)) });
  // Each remote call of git starts with this request.
  const delayOf = ({ url }) => requestMs + (url.includes('/info/refs') ? callMs : 0);
  const server = createServer((request, response) => setTimeout(backend, delayOf(request), request, response));
  server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));
}
