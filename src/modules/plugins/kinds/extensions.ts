import path from 'node:path';
import type { PartReader } from '../part.js';
import { listedPaths } from '../plugin-files.js';

/** Programs that run inside Copilot's own app. They are only named. */
export const extensions: PartReader = {
  kind: 'extension',
  read({ home, manifest, name, isForClaude }) {
    const folders = [...(home.folder('extensions')?.folders ?? []), home.root.folder(`extensions/${name}`)];
    const own = folders.flatMap((folder) => (folder?.has('extension.mjs') ? folder.name : []));
    const names = isForClaude
      ? []
      : [...own, ...listedPaths(manifest.extensions).map((one) => path.posix.basename(one))];
    return names.map((one) => ({ kind: 'extension', name: one, description: '', origin: home.path, config: {} }));
  },
};
