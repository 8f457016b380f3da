// A team may commit each module's config.yaml, for clones in which nobody runs bmad. That choice is a line in
// `_bmad/.gitignore`, so what git does and what bmad writes into those files cannot disagree.

export const IGNORES_VIEWS = '/*/config.yaml';
export const COMMITS_VIEWS = `!${IGNORES_VIEWS}`;

export function commitsViews(ignoreText: string | undefined): boolean {
  const lines = ignoreText?.split('\n').map((line) => line.trim()) ?? [];
  // Of two lines for one pattern, git follows the later.
  return lines.lastIndexOf(COMMITS_VIEWS) > lines.lastIndexOf(IGNORES_VIEWS);
}
