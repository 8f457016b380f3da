import { withFrontMatter } from '../../files/formats/format-yaml.js';
import { toFiles } from '../../modules/older/convert-agent.js';
import { type SkillSource, titleCase, writeWorkflow } from '../../modules/write-skill.js';
import { GENERIC } from './scaffold-texts.js';
import { type Creation, checkedDescription, freeSkillFolder, guesser, writeSkillFolder } from './write-skill-folder.js';

export const SKILL_TYPES = ['utility', 'workflow', 'staged'] as const;

export interface SkillRequest {
  type: (typeof SKILL_TYPES)[number];
  description?: string;
  out?: string;
}

function utility(name: string, description: string): SkillSource {
  const body = `# ${titleCase(name)}

${GENERIC.job}

## Input

Take the text, the file or the folder that the user names. If there is none, ask for it once. Never guess it.

## Result

Give the result itself first, in the form that was asked for. Then say what you could not do, and why. Change no file unless the user asked for that.
`;
  return { 'SKILL.md': withFrontMatter({ name, description }, body) };
}

const opening = (name: string): string =>
  `# ${titleCase(name)}\n\nThe result is \`{output_folder}/${name}.md\`. ${GENERIC.bar}`;

const STATUS_MATTERS = '`bmad next` counts a document as done unless its `status` is `draft` or `blocked`.';

const HEADLESS = `## Headless

With \`--headless\`, ask and show nothing. Decide from the request and the project, take the cautious course, and list each assumption in the document. Where the user would agree or accept, go on. If an essential input is missing, the document is complete already, or a step cannot be undone, stop as \`blocked\` and leave the document as it stands.

In place of closing words, give only \`{"status": "complete" or "blocked", "files": [], "assumptions": [], "reason": ""}\`. If the request holds more work, go on with that afterwards.`;

function workflow(name: string, description: string): SkillSource {
  const work = `## Work

1. If the document exists, read it. Go on with a draft, and ask before you change any other. Otherwise start it with \`status: draft\` in its front matter. ${STATUS_MATTERS}
2. ${GENERIC.understand} Read what the project already holds before you ask, and ask only what would change the result.
3. Write it section by section, saving as you go. Mark each assumption as one.
4. Read it as its user would, mend what they would stumble on, and show it. When the user accepts it, set \`status: complete\`.`;
  return writeWorkflow({ skill: name, description, opening: opening(name), sections: [work, HEADLESS] });
}

function staged(name: string, description: string): SkillSource {
  const result = `\`{output_folder}/${name}.md\``;
  const routing = `## Stages

The document holds all that the work needs to resume in a new conversation. If there is none, start it with this front matter:

\`\`\`yaml
---
status: draft
stage: understand
inputs: []
---
\`\`\`

- \`status\` stays \`draft\` until the last stage ends. ${STATUS_MATTERS}
- \`inputs\` lists each file that the work draws on, by its path from \`{project-root}\`. Add a file when you first use it.
- \`stage\` is the stage that is due. Change it last, so that an interrupted stage runs again.

Begin every stage by reading the document and its \`inputs\` again: they may have changed, and the user's edits win. Say so if an input is gone. Then read that stage's file, and no other.

| \`stage\` | Read |
|---|---|
| \`understand\` | \`references/01-understand.md\` |
| \`draft\` | \`references/02-draft.md\` |
| \`review\` | \`references/03-review.md\` |
| \`polish\` | \`references/04-polish.md\` |
| \`done\` | Nothing. Ask what should change. |`;
  return {
    ...writeWorkflow({ skill: name, description, opening: opening(name), sections: [routing, HEADLESS] }),
    'references/01-understand.md': `# Understand

${GENERIC.scope} Read what the project already holds before you ask, and add those files to \`inputs\`. Write each answer into ${result} as you get it.

When the user agrees with your summary, or at once if headless, set \`stage: draft\` and go on to \`references/02-draft.md\`.
`,
    'references/02-draft.md': `# Draft

Write ${result} from the answers in it and from its \`inputs\`, a section at a time, saving as you go. Mark each assumption as one.

When every section is written, set \`stage: review\` and go on to \`references/03-review.md\`.
`,
    'references/03-review.md': `# Review

Hold ${result} against its \`inputs\`. Mend what is missing, untrue or contradictory, and put the open assumptions to the user. Headless, leave them marked.

When the user accepts the content, or at once if headless, set \`stage: polish\` and go on to \`references/04-polish.md\`.
`,
    'references/04-polish.md': `# Polish

${result} was written in pieces. Read it from the top as its reader will. Remove the working notes and what is said twice, give each thing one name, and put first what the reader needs first. Change no decision, and keep each open assumption.

This is the last stage. When that is done, set \`stage: done\` and \`status: complete\`, and finish as SKILL.md says.
`,
  };
}

export function createSkill(name: string, request: SkillRequest): Creation {
  const folder = freeSkillFolder(name, request.out);
  const { inferred, pick } = guesser();
  const guess = `Does the ${titleCase(name)} job. Use when the user asks for ${name}.`;
  const description = pick('description', checkedDescription(request.description), guess);
  const source = { utility, workflow, staged }[request.type](name, description);
  return {
    status: 'created',
    path: folder,
    files_created: writeSkillFolder(folder, toFiles(source)),
    inferred,
    warnings: [],
  };
}
