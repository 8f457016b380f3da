const REPOSITORIES = {
  tea: ['bmad-method-test-architecture-enterprise', 'Test architecture'],
  cis: ['bmad-module-creative-intelligence-suite', 'Creative intelligence suite'],
  gds: ['bmad-module-game-dev-studio', 'Game development studio'],
  'bmad-loop': ['bmad-loop', 'Unattended build loop'],
} as const;

/** Modules of other publishers that `--modules` takes with no source given. */
export const SHORT_CODES = new Map(
  Object.entries(REPOSITORIES).map(([code, [repository, title]]) => [
    code,
    { title, source: `https://github.com/bmad-code-org/${repository}` },
  ]),
);
