// node stand-in-model.mjs SESSION.json, in a network namespace of its own.
// Runs an AI client against a scripted model on loopback, and prints each request that reached the model. SESSION has
// `command`, `env` and `calls`: the tool calls to make, in order. MODEL_URL in the first two stands for the model's address.
// With `until`, the last answer waits for a request that has this text, such as one of a subagent that runs aside.
import { execFileSync, spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { text } from 'node:stream/consumers';

const session = fs.readFileSync(process.argv[2], 'utf8');
const { calls, until } = JSON.parse(session);
const requests = [];
const arrivals = new EventEmitter();
const arrived = once(arrivals, 'awaited');

const asEvents = (events) => events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join('');

function anthropic(call, id, { model, stream }) {
  const block = call ? { type: 'tool_use', id: `toolu_${id}`, ...call } : { type: 'text', text: 'Done.' };
  const stop = call ? 'tool_use' : 'end_turn';
  const usage = { input_tokens: 1, output_tokens: 1 };
  const message = { id: `msg_${id}`, type: 'message', role: 'assistant', model, usage };
  if (!stream) return JSON.stringify({ ...message, content: [block], stop_reason: stop });
  const [empty, delta] = call
    ? [{ input: {} }, { type: 'input_json_delta', partial_json: JSON.stringify(block.input) }]
    : [{ text: '' }, { type: 'text_delta', text: block.text }];
  return asEvents([
    { type: 'message_start', message: { ...message, content: [], stop_reason: null } },
    { type: 'content_block_start', index: 0, content_block: { ...block, ...empty } },
    { type: 'content_block_delta', index: 0, delta },
    { type: 'content_block_stop', index: 0 },
    { type: 'message_delta', delta: { stop_reason: stop }, usage },
    { type: 'message_stop' },
  ]);
}

function openAi(call, id) {
  const { input, ...named } = call ?? {};
  const item = call
    ? { type: 'function_call', call_id: `call_${id}`, ...named, arguments: JSON.stringify(input) }
    : { type: 'message', role: 'assistant', id: `msg_${id}`, content: [{ type: 'output_text', text: 'Done.' }] };
  return asEvents([
    { type: 'response.created', response: { id: `resp_${id}` } },
    { type: 'response.output_item.done', item },
    { type: 'response.completed', response: { id: `resp_${id}` } },
  ]);
}

function gemini(call) {
  const part = call ? { functionCall: { name: call.name, args: call.input } } : { text: 'Done.' };
  const candidates = [{ content: { role: 'model', parts: [part] }, finishReason: 'STOP' }];
  return `data: ${JSON.stringify({ candidates })}\n\n`;
}

const APIS = [
  [/^\/v1\/messages(\?|$)/, anthropic],
  [/^\/v1\/responses$/, openAi],
  [/:streamGenerateContent/, gemini],
];

execFileSync('ip', ['link', 'set', 'lo', 'up'], { env: { PATH: `${process.env.PATH}:/usr/sbin:/sbin` } });
const server = http.createServer(async (incoming, response) => {
  const body = await text(incoming);
  const [, reply] = (incoming.method === 'POST' && APIS.find(([pattern]) => pattern.test(incoming.url))) || [];
  if (!reply) return response.writeHead(404).end();
  const request = JSON.parse(body);
  // A request without tools is an aside, such as one for the session's title.
  const call = request.tools?.length ? calls[requests.push(request) - 1] : undefined;
  const answer = reply(call, requests.length, request);
  if (until && body.includes(until)) arrivals.emit('awaited');
  if (until && !call && request.tools?.length) await arrived;
  response.setHeader('content-type', answer.startsWith('{') ? 'application/json' : 'text/event-stream');
  response.end(answer);
});
await once(server.listen(0, '127.0.0.1'), 'listening');

const { command, env } = JSON.parse(session.replaceAll('MODEL_URL', `http://127.0.0.1:${server.address().port}`));
const client = spawn(command[0], command.slice(1), { env, stdio: ['ignore', 2, 2], timeout: 240_000 });
[process.exitCode] = await once(client, 'close');
process.exitCode ??= 1;
console.log(JSON.stringify(requests));
server.close().closeAllConnections();
