import { isRecord } from '../../../files/values.js';
import type { PartReader } from '../part.js';
import { type ConfigKind, readConfig, withEnvironment } from '../read-config.js';

/** Copilot's `fileExtensions` is Claude Code's `extensionToLanguage`. */
const check: ConfigKind['check'] = (data, _, refuse) => {
  if (!isRecord(data) || typeof data.command !== 'string') throw refuse('has no command');
  const { fileExtensions, extensionToLanguage = fileExtensions, ...others } = data;
  if (!isRecord(extensionToLanguage)) throw refuse('names no file extensions');
  return { ...others, extensionToLanguage };
};

export const lspServers: PartReader = {
  kind: 'LSP server',
  read: (plugin) =>
    readConfig({ kind: 'LSP server', key: 'lspServers', files: ['.lsp.json', 'lsp.json'], check }, plugin),
  starts: (config) => [withEnvironment(config)],
};
