template:
  id: story
  name: Story
  version: 1
  output:
    format: markdown
    filename: "story-{{story_id}}.md"
    title: "Story {{story_id}}: {{story_title}}"

variables:
  - name: story_id
    required: true
  - name: story_title
    required: true

sections:
  - id: goal
    title: Goal
    instruction: |
      One sentence: who can do what afterwards, and why they care. Below it, a line "Covers: FR1, NFR2" with the ids
      from the epics, and then each of those requirements in the PRD's own words.
  - id: criteria
    title: Acceptance criteria
    elicit: true
    instruction: |
      One unticked checkbox each, as "- [ ] AC1 (FR1): Given …, when …, then …". Use real values and the exact words
      of any message. Put the main path first, then refusals and failures, then what must stay as it is.
  - id: out-of-scope
    title: Out of scope
    type: bullet-list
    instruction: What a keen developer would be tempted to build here, each with the story that owns it, if any does.
  - id: code
    title: The code today
    instruction: |
      Each file to change or create, with what it does now and what changes. Then the existing feature to imitate,
      the helpers to reuse, and the callers that could break. Give only paths that you opened, or mark them as new.
  - id: constraints
    title: Constraints
    type: bullet-list
    instruction: |
      The decisions that bind this story: data shapes, interfaces, error forms, library versions, screen states. State
      each in full, with its source in brackets. Add what earlier stories and retrospectives learned that applies here.
  - id: tasks
    title: Tasks
    instruction: |
      One unticked checkbox each, in the order of work, as "- [ ] T1 (AC1, AC2): …". A task is a piece of behaviour
      together with its test, and leaves the build passing. Include migrations, settings and documentation.
  - id: checks
    title: How it is checked
    instruction: |
      The commands that run the tests and the other checks. Then for each criterion the lowest level of test that can
      prove it and the data that it needs. Where only a person can check one, give their steps.
  - id: decisions
    title: Decisions and open questions
    instruction: |
      Each difference from the epic and who decided it, each assumption, and each question still open with the
      criterion that it could change. Write "None." if there are none.
  - id: record
    title: Development record
    content: Not started.
  - id: findings
    title: Review findings
    content: Not reviewed.
