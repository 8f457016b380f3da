// How each real client is started against the stand-in model, in a project that its user has trusted.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import glob from 'fast-glob';
import { peer, peerBin } from '../../tools/peers.mjs';

const MODEL = 'claude-sonnet-4-5';

/** What Gemini CLI notes when its user enables a project's subagents. */
function geminiAgents(root) {
  const folder = path.join(root, '.gemini/agents');
  const hashOf = (name) =>
    createHash('sha256')
      .update(fs.readFileSync(path.join(folder, name)))
      .digest('hex');
  return Object.fromEntries(
    (fs.existsSync(folder) ? fs.readdirSync(folder) : []).map((name) => [path.basename(name, '.md'), hashOf(name)]),
  );
}

export const CLIENTS = {
  'claude-code': {
    command: (prompt) => [
      path.join(peer('claude-code'), 'claude'),
      ...['--model', MODEL, '--allowedTools', 'Skill,Agent,Bash(node *)', '-p', prompt],
    ],
    env: {
      ANTHROPIC_BASE_URL: 'MODEL_URL',
      ANTHROPIC_API_KEY: 'dummy',
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
      CLAUDE_CODE_DISABLE_BACKGROUND_TASKS: '1',
    },
    home: (root) => ({ '.claude.json': JSON.stringify({ projects: { [root]: { hasTrustDialogAccepted: true } } }) }),
  },
  'github-copilot': {
    command: (prompt) => [path.join(peer('copilot'), 'copilot'), '--allow-tool', 'shell(node:*)', '-p', prompt],
    env: {
      COPILOT_PROVIDER_BASE_URL: 'MODEL_URL',
      COPILOT_OFFLINE: 'true',
      COPILOT_PROVIDER_TYPE: 'anthropic',
      COPILOT_PROVIDER_API_KEY: 'dummy',
      COPILOT_MODEL: MODEL,
    },
    home: (root) => ({ '.copilot/config.json': JSON.stringify({ trustedFolders: [root] }) }),
  },
  codex: {
    command: (prompt) => [
      ...[process.execPath, peerBin('codex', 'codex'), 'exec', '-c', 'model_provider="local"', '-m', 'gpt-5.4'],
      ...['-c', 'model_providers.local={ name = "local", base_url = "MODEL_URL/v1", wire_api = "responses" }', prompt],
    ],
    env: {},
    home: (root) => ({ '.codex/config.toml': `[projects.${JSON.stringify(root)}]\ntrust_level = "trusted"\n` }),
  },
  gemini: {
    command: (prompt) => [
      ...[process.execPath, peerBin('gemini', 'gemini'), '-m', 'gemini-2.5-pro'],
      ...['--yolo', '-p', prompt],
    ],
    env: { GOOGLE_GEMINI_BASE_URL: 'MODEL_URL', GEMINI_API_KEY: 'dummy', GEMINI_CLI_TRUST_WORKSPACE: 'true' },
    home: (root) => ({
      '.gemini/acknowledgments/agents.json': JSON.stringify({ [root]: geminiAgents(root) }),
      '.gemini/settings.json': JSON.stringify({
        security: { auth: { selectedType: 'gemini-api-key' } },
        privacy: { usageStatisticsEnabled: false },
      }),
    }),
  },
  opencode: {
    command: (prompt) => [
      path.join(peer('opencode'), `../opencode-linux-${process.arch}/bin/opencode`),
      ...[
        'run',
        '-m',
        `anthropic/${MODEL}`,
        ...(prompt.startsWith('/') ? ['--command', ...prompt.slice(1).split(' ')] : [prompt]),
      ],
    ],
    // It would download ripgrep, of which Codex has a copy.
    programs: () =>
      glob.sync('codex-*/vendor/*/codex-path', {
        cwd: path.dirname(peer('codex')),
        onlyDirectories: true,
        absolute: true,
      }),
    env: {
      ANTHROPIC_API_KEY: 'dummy',
      OPENCODE_DISABLE_MODELS_FETCH: '1',
      OPENCODE_CONFIG_CONTENT: JSON.stringify({ provider: { anthropic: { options: { baseURL: 'MODEL_URL/v1' } } } }),
      npm_config_offline: 'true',
    },
    home: () => ({}),
  },
};
