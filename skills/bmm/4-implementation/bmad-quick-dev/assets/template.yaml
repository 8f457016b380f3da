template:
  id: change-note
  name: Change note
  version: 1
  output:
    format: markdown
    filename: change.md
    title: "Change: {{subject}}"

variables:
  - name: subject
    required: true

sections:
  - id: why
    title: Why
    instruction: What happens today and what should happen, with one real example. For a bug, the steps that showed it.
  - id: criteria
    title: Done when
    type: bullet-list
    instruction: |
      One to five results that can be observed, as "AC1: …". Include what must not change. Cite a requirement's id
      if the change touches one.
  - id: approach
    title: Approach
    instruction: The files to change and how, in a few lines. For a bug, its cause. Any risk that the user accepted.
  - id: outcome
    title: Outcome
    instruction: |
      Fill this only after the work. Each criterion with its evidence, the commands run with their results, the files
      changed, what was not verified, and what you noticed and left alone.
