// The sections of a generated agent that remembers, and of one that wakes with nobody there.

export interface AgentMemory {
  /** From the project's root. */
  folder: string;
  /** Whether the skill ships its first notes in `assets/memory/`. A headless one always does. */
  seeded: boolean;
}

/** The first `index.md` of a headless agent. */
export const FIRST_NOTES = `# Notes

Keep this file to about forty lines, and date each entry. Move the details into files beside it, and name them here.

## What I know

Nothing yet. Replace this line on the first run.

## Open items

## Questions for a person

## Last run of each task
`;

const FIRST_RUN =
  'If your notes hold nothing about this project yet, this is the first run. Learn from the project what your role needs, and write that into `index.md`. Ask the user the two or three things that you most need and cannot find; headless, note them as questions for a person. Whenever a person is there, bring up the questions that wait, after your greeting.';

export function memorySection({ folder, seeded }: AgentMemory, headless = false): string {
  const start = seeded || headless ? 'create it from the files of `{skill-root}/assets/memory/`' : 'create it';
  return [
    '## Memory',
    `Your notes are in \`{project-root}/${folder}/\`, which updates never touch. If that folder is missing or empty, ${start}. Read \`index.md\` there if there is one, and another note only when it is needed.`,
    ...(headless ? [FIRST_RUN] : []),
    'Write down a decision, a preference or an unfinished task when it comes up, because a conversation can end at any moment. Correct or delete a note that no longer holds. The folder may be committed and shared, so keep secrets and private matters out of it.',
  ].join('\n\n');
}

export const DEFAULT_TASK = 'Find what has changed in your field since the last run, and what needs a person.';

export function headlessSection(skill: string): string {
  return `## Headless

Nobody answers a question or reads the conversation, so ask nothing and wait for nothing. \`--headless:TASK\` names one task, and \`--headless\` alone means the default.

| Task | Do |
|---|---|
| \`check\` (default) | ${DEFAULT_TASK} Write that to \`{output_folder}/${skill}/check.md\`, and keep there what the last report left open. |
| \`tidy\` | Merge your notes that overlap, delete those that no longer hold, and bring \`index.md\` back to its size. |

1. If the task is not in this table, go to step 4: the run is \`blocked\`, and \`reason\` lists the tasks.
2. Do the task. Where you would ask, take the cautious course and note it as an assumption. Only prepare what would send, publish, pay, or delete the project's files, and leave it for a person. If a start step fails or an essential input is missing, the run is \`blocked\`.
3. Save your notes, also when blocked: the date and outcome of this task, the open items, and how far you got, so that the next run does not do the same work again.
4. Give only this JSON, with no icon and no words around it. \`files\` are the paths that you wrote, notes included, from \`{project-root}\`. \`warnings\` are those of the start command, and whatever else you would have told a person about the start. \`reason\` says what blocks the run.

\`\`\`json
{"status": "complete or blocked", "task": "", "summary": "", "files": [], "assumptions": [], "warnings": [], "reason": ""}
\`\`\``;
}
