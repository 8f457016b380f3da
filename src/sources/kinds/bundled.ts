import path from 'node:path';
import { packageFolder, VERSION } from '../../files/package-info.js';
import type { Source, SourceKind } from '../source.js';

/** The modules that come with bmad. */
export const BUNDLED: Source = {
  label: () => 'bundled',
  identity: 'bundled',
  name: 'bundled',
  isBundled: true,
  fetch: async () => ({ folder: path.join(packageFolder(), 'skills'), version: VERSION }),
};

export const bundledKind: SourceKind = (address) =>
  /^bundled(:|$)/.test(address) ? { ...BUNDLED, pickedModule: address.split(':')[1] || undefined } : undefined;
