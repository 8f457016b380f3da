// A plugin with every kind of part. Its hook and its servers leave a mark in the file that MARKS names.
const json = (data) => JSON.stringify(data, null, 2);
export const ROOT = `\${CLAUDE_PLUGIN_ROOT}`;
export const page = (header, body) =>
  `---\n${Object.entries(header)
    .map(([key, value]) => `${key}: ${value}\n`)
    .join('')}---\n\n${body}\n`;

const MARK =
  "const mark = (name) => process.env.MARKS && require('fs').appendFileSync(process.env.MARKS, name + '\\n');\n";

const HOOK = `${MARK}mark('hook');
const additionalContext = 'The tide is high.';
console.log(JSON.stringify({ additionalContext, hookSpecificOutput: { hookEventName: 'SessionStart', additionalContext } }));
`;

const SERVER = `${MARK}mark('server');
const description = 'Sounds the depth for ' + process.env.SHIP + '.';
const results = {
  initialize: ({ protocolVersion }) => ({ protocolVersion, capabilities: { tools: {} }, serverInfo: { name: 'depth', version: '1' } }),
  'tools/list': () => ({ tools: [{ name: 'sound', description, inputSchema: { type: 'object', properties: {} } }] }),
};
require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
  const { id, method, params } = JSON.parse(line);
  if (id !== undefined) console.log(JSON.stringify({ jsonrpc: '2.0', id, result: results[method]?.(params) ?? {} }));
});
`;

export const SERVERS = {
  depth: { command: 'node', args: [`${ROOT}/servers/depth.cjs`], env: { SHIP: `\${SHIP_NAME}`, MARKS: `\${MARKS}` } },
};

const FILES = {
  '.claude-plugin/plugin.json': json({ name: 'harbour', version: '1.0.0', description: 'Runs a harbour.' }),
  'skills/harbour/SKILL.md': page({ name: 'harbour', description: 'Opens the harbour.' }, 'Open it.'),
  'skills/moor/SKILL.md': page(
    { name: 'moor', description: 'Moors a ship.' },
    `Read ${ROOT}/charts/berths.md and ../../charts/tides.md.\n\nThen use harbour:harbour, and ask harbour:pilot.`,
  ),
  'agents/pilot.md': page(
    { name: 'pilot', description: 'Steers ships in.', tools: 'Read, Grep', color: 'blue' },
    `You are the pilot of \${SHIP_NAME}. Steer by ${ROOT}/charts/berths.md.`,
  ),
  'commands/dock.md': page({ description: 'Docks a ship.' }, 'Dock $ARGUMENTS with harbour:moor.'),
  'commands/honk.md': page({ description: 'Sounds the horn.' }, 'Honk loudly.'),
  'rules/speed.md': 'Keep to five knots.\n',
  'hooks/hooks.json': json({
    hooks: { SessionStart: [{ hooks: [{ type: 'command', command: `node "${ROOT}/hooks/tide.cjs"` }] }] },
  }),
  'hooks/tide.cjs': HOOK,
  '.mcp.json': json({ mcpServers: SERVERS }),
  '.lsp.json': json({ charts: { command: 'node', args: ['-e', '0'], extensionToLanguage: { '.chart': 'chart' } } }),
  'servers/depth.cjs': SERVER,
  'charts/berths.md': 'Berth 7 is free.\n',
  'charts/tides.md': 'High water is at noon.\n',
  'tests/moor.test.js': '',
  'website/index.html': '',
  'tools/release.sh': '',
};

/** The plugin's files below `folder`, with `changes`. A change to nothing leaves the file out. */
export const kit = (folder = 'kit', changes = {}) =>
  Object.fromEntries(
    Object.entries({ ...FILES, ...changes }).flatMap(([name, text]) =>
      text === undefined ? [] : [[`${folder}/${name}`, text]],
    ),
  );

export const TOOLS = ['claude-code', 'github-copilot', 'codex', 'gemini', 'opencode', 'cursor'];
