template:
  id: project-context
  name: Project context
  version: 1
  output:
    format: markdown
    filename: "{project_knowledge}/project-context.md"
    title: "Project context: {{project_name}}"

variables:
  - name: revision
    required: true
    description: The short id of the commit that was read, or "the working files" if there is none

sections:
  - id: what
    required: true
    instruction: |
      Two or three sentences: what it does and for whom, whether it is in use with real data, and the language,
      framework and store. Give a version only where it changes what code may be written.
  - id: commands
    title: Commands
    condition: There is something to build, run or test
    type: table
    columns: [To, Run, Result when tried]
    instruction: |
      Set up, start, run all tests, run one test, and the checks that a merge needs. Give the folder or service that a
      command needs. The result is what you saw, such as "passes" or "2 fail in billing", or "not run" with the reason.
  - id: where
    title: Where things go
    condition: There are more than a handful of source files
    type: bullet-list
    instruction: |
      For each usual kind of change, the place and one good file to imitate: "A new endpoint: `src/routes/`, like
      `loans.ts`; register it in `app.ts`". This is no directory listing. Paths start at the project's root.
  - id: rules
    title: Rules
    condition: The project has rules that a capable newcomer would break
    elicit: true
    type: bullet-list
    instruction: |
      Each as an order with its reason or its helper: "Get today from `clock.today()`; tests freeze it". Where an old
      and a new way coexist, say which to write. Leave out what a formatter fixes and what is good practice everywhere.
  - id: traps
    title: Traps
    condition: Something here is dangerous, or is not what it seems
    type: bullet-list
    instruction: |
      The costliest first: a command that touches production, a generated file and its generator, files that must
      change together, an interface that outsiders rely on, code that looks dead and is not. Say what to do in each case.
  - id: more
    title: Read when needed
    condition: There are other pages worth reading, yours or the team's
    type: bullet-list
    instruction: |
      Each as the occasion and a path from the project's root: "Before changing the schema: `docs/data.md`". Say so if
      a well-known document is out of date.
  - id: limits
    title: Not known
    condition: A part was not read, or a question that matters is open
    type: bullet-list
    instruction: Name each, so that nobody takes silence about a part to mean that it is simple.
  - id: stamp
    content: "Checked against {{revision}} on {{date}}. If the code disagrees with this file, tell the user."

validation:
  rules:
    - { type: section_length, section: what, max: 500 }
    - { type: section_length, section: commands, max: 900 }
    - { type: section_length, section: where, max: 1000 }
    - { type: section_length, section: rules, max: 1400 }
    - { type: section_length, section: traps, max: 900 }
    - { type: section_length, section: more, max: 600 }
    - { type: section_length, section: limits, max: 400 }
