// node stand-in-model.mjs SESSION.json, in a network namespace of its own.
// Runs an AI client against a scripted model on loopback, which speaks Anthropic's Messages API, and prints each request
// that reached the model. SESSION has `command`, `env`, `urlVariable` and `calls`: the tool calls to make, in order.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { text } from 'node:stream/consumers';

const { command, env, urlVariable, calls } = JSON.parse(fs.readFileSync(process.argv[2], 'utf8'));
const requests = [];

/** A request without tools is an aside, such as one for the session's title. */
function replyTo(request) {
  const call = request.tools?.length ? calls[requests.push(request) - 1] : undefined;
  if (!call) return { block: { type: 'text', text: 'Done.' }, stop: 'end_turn' };
  return { block: { type: 'tool_use', id: `toolu_${requests.length}`, ...call }, stop: 'tool_use' };
}

function send(response, { model, stream }, { block, stop }) {
  const usage = { input_tokens: 1, output_tokens: 1 };
  const message = { id: `msg_${requests.length}`, type: 'message', role: 'assistant', model, usage };
  response.setHeader('content-type', stream ? 'text/event-stream' : 'application/json');
  if (!stream) return response.end(JSON.stringify({ ...message, content: [block], stop_reason: stop }));
  const [empty, delta] =
    block.type === 'text'
      ? [{ text: '' }, { type: 'text_delta', text: block.text }]
      : [{ input: {} }, { type: 'input_json_delta', partial_json: JSON.stringify(block.input) }];
  const events = [
    { type: 'message_start', message: { ...message, content: [], stop_reason: null } },
    { type: 'content_block_start', index: 0, content_block: { ...block, ...empty } },
    { type: 'content_block_delta', index: 0, delta },
    { type: 'content_block_stop', index: 0 },
    { type: 'message_delta', delta: { stop_reason: stop }, usage },
    { type: 'message_stop' },
  ];
  response.end(events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join(''));
}

execFileSync('ip', ['link', 'set', 'lo', 'up'], { env: { PATH: `${process.env.PATH}:/usr/sbin:/sbin` } });
const server = http.createServer(async (incoming, response) => {
  const body = await text(incoming);
  if (!/^\/v1\/messages(\?|$)/.test(incoming.url)) return response.writeHead(404).end();
  const request = JSON.parse(body);
  send(response, request, replyTo(request));
});
await once(server.listen(0, '127.0.0.1'), 'listening');

const client = spawn(command[0], command.slice(1), {
  env: { ...env, [urlVariable]: `http://127.0.0.1:${server.address().port}` },
  stdio: ['ignore', 2, 2],
  timeout: 240_000,
});
[process.exitCode] = await once(client, 'close');
process.exitCode ??= 1;
console.log(JSON.stringify(requests));
server.close().closeAllConnections();
