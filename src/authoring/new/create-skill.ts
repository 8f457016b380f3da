import { withFrontMatter } from '../../files/formats/format-yaml.js';
import { toFiles } from '../../modules/older/convert-agent.js';
import { type SkillSource, titleCase, writeWorkflow } from '../../modules/write-skill.js';
import { type Creation, checkedDescription, freeSkillFolder, guesser, writeSkillFolder } from './write-skill-folder.js';

export const SKILL_TYPES = ['utility', 'workflow', 'staged'] as const;

export interface SkillRequest {
  type: (typeof SKILL_TYPES)[number];
  description?: string;
  out?: string;
}

function utility(name: string, description: string): SkillSource {
  const body = `# ${titleCase(name)}

Do this one job on what the user gives you, and return the result without a conversation.

## Input

Take the text, the file or the folder that the user names. If there is none, ask for it once. Never guess it.

## Result

Give the result itself first, in the form that was asked for. Then say what you could not do, and why. Change no file unless the user asked for that.
`;
  return { 'SKILL.md': withFrontMatter({ name, description }, body) };
}

const opening = (name: string): string =>
  `# ${titleCase(name)}\n\nThe result is \`{output_folder}/${name}.md\`. It is done when a reader who was not in this conversation could act on it.`;

function workflow(name: string, description: string): SkillSource {
  const work = `## Work

1. If the document exists, read it, and ask whether to go on with it or to start another.
2. Find out who will use it and for what. Read what the project already holds before you ask, and ask only what would change the result.
3. Write it section by section, saving as you go. Mark each assumption as one.
4. Read it as its user would, mend what they would stumble on, and show it.

With \`--headless\`, ask nothing: decide from what is there, and list your assumptions at the end.`;
  return writeWorkflow({ skill: name, description, opening: opening(name), sections: [work] });
}

function staged(name: string, description: string): SkillSource {
  const result = `\`{output_folder}/${name}.md\``;
  const routing = `## Stages

The \`stage\` in the document's front matter says where the work stands, so it can resume in a new conversation. Read only the stage that is due.

| \`stage\` | Read |
|---|---|
| no document yet, or \`understand\` | \`references/01-understand.md\` |
| \`draft\` | \`references/02-draft.md\` |
| \`review\` | \`references/03-review.md\` |
| \`done\` | Nothing. Ask what should change. |`;
  return {
    ...writeWorkflow({ skill: name, description, opening: opening(name), sections: [routing] }),
    'references/01-understand.md': `# Understand

Start ${result} with \`stage: understand\` in its front matter. Find out who will use the result, for what, and what is out of scope. Read what the project already holds before you ask, and write down each answer as you get it.

When the user agrees with your summary, set \`stage: draft\` and go on to \`references/02-draft.md\`.
`,
    'references/02-draft.md': `# Draft

Write ${result} from the answers in it, a section at a time, saving as you go. Mark each assumption as one.

When every section is written, set \`stage: review\` and go on to \`references/03-review.md\`.
`,
    'references/03-review.md': `# Review

Read ${result} as its user would. Mend what is missing, unclear or contradictory, and put the open assumptions to the user.

This is the last stage. When the user accepts the document, set \`stage: done\` and finish as SKILL.md says.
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
