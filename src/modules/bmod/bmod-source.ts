export interface BmodSource {
  /** In a form that `bmad add` takes. */
  address: string;
  /** The whole repository, if the address names a folder in one. */
  repository?: string;
}

/** Reads a source as a bmod.toml writes it. A `plugin:` is the client's to install, so it gives nothing. */
export function bmodSource(declared: string): BmodSource | undefined {
  const [, name, folder] = /^github:([^/]+\/[^/]+)(?:\/(.+?))?\/?$/.exec(declared) ?? [];
  if (name) {
    const repository = `https://github.com/${name}`;
    return folder ? { address: `${repository}#:${folder}`, repository } : { address: repository };
  }
  const local = /^file:(?!\/\/)(.+)/.exec(declared)?.[1];
  if (local) return { address: /^([./\\~]|[a-z]:)/i.test(local) ? local : `./${local}` };
  return declared.startsWith('plugin:') ? undefined : { address: declared };
}
