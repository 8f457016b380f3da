/** Each skill that wraps a workflow.yaml carries this, so that it needs no task of an older core. */
export const GUIDE_FILE = 'references/older-workflow.md';

export const GUIDE = `# How to follow an older workflow

\`activate\` has read the workflow.yaml, and printed it as \`definition\`. This page takes the place of \`core/tasks/workflow.xml\`, so do not look for that file. If \`activate\` could not run, read the workflow.yaml yourself: \`{config_source}:key\` is that key of the configuration, \`{installed_path}\` is its folder, and \`system-generated\` is today.

## Begin

1. Read the whole of \`definition.instructions\`, and \`definition.template\` if there is one. Read \`definition.checklist\` when you check the result.
2. In those files, \`{name}\` and \`{{name}}\` take their value from \`definition.variables\`, then from \`config\`, then from an earlier step. Ask for one that has none, when a step first needs it.
3. If there is a template, the document starts as a copy of it, at \`definition.variables.default_output_file\` unless a step names another file. Write it once that path has no blank left. Ask before you replace a file that exists.

## Steps

Do the steps in the order of their numbers, and each to its end.

| Markup | What to do |
|---|---|
| \`<step optional="true">\` | Ask whether to do it. |
| \`if="…"\` on any tag, \`<check if="…">\` | Do what is inside only if that holds. A \`<check>\` with no \`if\` states a condition for the lines after it, or something to verify. |
| \`for-each="…"\`, \`repeat="…"\` | Do it once for each item, or as often as it says. |
| \`<action>\` | Do it. HALT means stop and tell the user why. |
| \`<critical>\` | Keep to it throughout. |
| \`<output>\` | Show it to the user, with its variables filled in. |
| \`<ask>\` | Ask, and wait for the answer. |
| \`<goto step="n">\`, \`<goto anchor="a">\` | Go on at that step, or at \`<anchor id="a">\`. |
| \`<invoke-protocol name="discover_inputs">\` | Read the \`files\` of each of \`definition.inputs\`, and those of its \`shards\` that bear on the work. The text of the input \`prd\` is \`{prd_content}\`. An input that is not found is empty, which is no error. |
| \`<invoke-workflow>\` | Run \`activate\` again with \`--var workflow_yaml=PATH\`, and a \`--var\` for each input that the step passes. Follow that workflow in the same way, then come back. |
| \`<invoke-task>\` | Read the task's file and follow it, then come back. If \`validate-workflow\` is missing, hold the document against the checklist yourself, item by item, then mend or report what fails. |
| \`<template-output>name\` | Write the text for \`{{name}}\` and save it in the document. Show it, and wait for approval. |
| \`<elicit-required>\` | Offer to deepen the text that was just written. |

At each approval, the user may go on, ask for changes, deepen the text with the bmad-advanced-elicitation skill, discuss it with the bmad-party-mode skill, or say \`#yolo\`. If such a skill is not installed, test the text yourself against a counter-example and the view of someone it affects.

## #yolo

After \`#yolo\`, or with \`--headless\`, wait for nobody until this workflow ends. Skip optional steps, approvals and elicitation. Answer each \`<ask>\` from the project's files, and list what you assumed at the end. Still save at each \`<template-output>\`, and still stop at HALT or where an answer would be a blind guess.

## End

Check the result against the checklist, if there is one and no step has done so. Leave no \`{{name}}\` in the document.
`;
