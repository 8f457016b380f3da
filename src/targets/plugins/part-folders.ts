// These stand apart from the tools' own files, because every command needs them and only an install needs those.

/** Where the copies lie: where Claude Code and Copilot load them, or, with neither chosen, where no tool does. */
export const COPY_FOLDERS = { loaded: '.claude/skills', unloaded: '.agents/plugins' };

/** Where the tools get a plugin's parts, beside their skill folders. A lock may claim no file elsewhere. */
export const PART_FOLDERS = [
  COPY_FOLDERS.unloaded,
  '.claude/rules',
  ...['agents', 'skills', 'instructions'].map((name) => `.github/${name}`),
  ...['agents', 'skills'].map((name) => `.codex/${name}`),
  ...['agents', 'commands'].map((name) => `.gemini/${name}`),
  ...['agents', 'commands', 'rules'].flatMap((name) => [`.opencode/${name}`, `.cursor/${name}`]),
];
