// Serves repositories over HTTP on this machine with git's own `http-backend`, for tests and the benchmark.
import { spawn } from 'node:child_process';

/** Returns a handler for `http.createServer`. `onBytes` is told the size of each piece that is sent. */
export function gitBackend(root, { allowsFilter = true, onBytes = () => {} } = {}) {
  return (request, response) => {
    const { pathname, search } = new URL(request.url, 'http://localhost');
    const backend = spawn('git', ['-c', `uploadpack.allowFilter=${allowsFilter}`, 'http-backend'], {
      stdio: ['pipe', 'pipe', 'ignore'],
      env: {
        PATH: process.env.PATH,
        SystemRoot: process.env.SystemRoot,
        GIT_CONFIG_NOSYSTEM: '1',
        GIT_PROJECT_ROOT: root,
        GIT_HTTP_EXPORT_ALL: '1',
        GIT_PROTOCOL: request.headers['git-protocol'] ?? '',
        REQUEST_METHOD: request.method,
        PATH_INFO: decodeURIComponent(pathname),
        QUERY_STRING: search.slice(1),
        CONTENT_TYPE: request.headers['content-type'] ?? '',
        HTTP_CONTENT_ENCODING: request.headers['content-encoding'] ?? '',
      },
    });
    request.pipe(backend.stdin).on('error', () => {});
    response.on('close', () => backend.kill());

    // A CGI program prints its headers, an empty line, and then the body.
    let head = Buffer.alloc(0);
    backend.stdout.on('data', function readHead(chunk) {
      head = Buffer.concat([head, chunk]);
      const end = head.indexOf('\r\n\r\n');
      if (end === -1) return;
      const lines = head.toString('latin1', 0, end).split('\r\n');
      const { Status = '200', ...headers } = Object.fromEntries(lines.map((line) => line.split(': ')));
      response.writeHead(Number.parseInt(Status, 10), headers).write(head.subarray(end + 4));
      backend.stdout.off('data', readHead).pipe(response);
    });
    backend.stdout.on('data', (chunk) => onBytes(chunk.length));
  };
}
