template:
  id: project-page
  name: Project page
  version: 1
  output:
    format: markdown
    filename: "{project_knowledge}/{{subject}}.md"
    title: "{{subject}}"

variables:
  - name: subject
    required: true
  - name: revision
    required: true
    description: The short id of the commit that was read, or "the working files" if there is none

sections:
  - id: summary
    required: true
    instruction: When to read this page, and the two or three things to know if one reads no further.
  - id: part
    title: "{{part_title}}"
    repeatable: true
    instruction: |
      One question that the reader arrives with, answered from the code as it is. Cite paths and names, since line
      numbers soon move. Say what no single file shows, and point to a schema or a specification instead of copying it.
      Give a reason for a design only if a person, a commit or a comment gave it, and say which.
  - id: debts
    title: Known weaknesses
    condition: You found one that affects someone who changes this
    type: table
    columns: [What and where, Evidence, How to work with it]
    instruction: Facts with a consequence. Leave out matters of taste and plans for a rewrite.
  - id: sources
    title: Sources
    required: true
    instruction: |
      The paths that this page rests on, so that a change to one shows it to be due for a check. Then what you only
      sampled, what you inferred, and what lies outside the repository.
  - id: stamp
    content: "Checked against {{revision}} on {{date}}."
