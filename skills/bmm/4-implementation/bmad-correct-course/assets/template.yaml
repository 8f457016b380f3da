template:
  id: change-proposal
  name: Change proposal
  version: 1
  output:
    format: markdown
    filename: "{planning_artifacts}/change-proposals/{{subject}}.md"
    title: "Change proposal: {{subject}}"

variables:
  - name: subject
    required: true

sections:
  - id: to-decide
    title: What you are asked to decide
    required: true
    context_required: [recommendation]
    type: table
    columns: [Decision, Recommendation and why, Owner, Needed before]
    instruction: |
      Write this before you ask for a decision.
      The first row is the approval itself: the course that you recommend, with what it costs and
      what it delays. Then each choice that a person must still make, the most urgent first and five at most: work to
      give up, a date to move, someone to tell.
  - id: trigger
    title: What changed
    required: true
    instruction: |
      What the plan assumed, quoted with its place, and what is now known, with the evidence and how sure it is. Then
      what happens if the plan stays as it is, and by when a decision is needed. Name no remedy and no culprit.
  - id: impact
    title: What it reaches
    required: true
    instruction: |
      A table with the columns Item, State today and Effect: a row for each requirement, decision, flow, story and
      piece of code that is touched. Give a story's status from the sprint. Below it, what you checked and found
      untouched, so that this work can go on, and any faults that `coverage` reported before the change.
  - id: live
    title: What is already in use
    condition: Released behaviour, stored data or a promise to someone outside the team is affected
    instruction: |
      Who has what today, and what becomes of it: data to migrate or delete, callers and links to keep working, people
      to tell. Name each step that cannot be undone, and the story that does it.
  - id: options
    title: Options
    condition: There is more than one reasonable response
    type: table
    columns: [Option, What users get, Work added and thrown away, What gives way, Main risk]
    instruction: |
      Two or three that someone would really choose, with keeping the plan among them if it can be kept. Count work in
      stories. Give days or money only if the user supplied them.
  - id: recommendation
    title: Recommendation
    required: true
    elicit: true
    instruction: |
      The course, the reason that decides it, and its price in scope, time or risk. Say whether the PRD's goal is still
      reached, and which fact would make you choose otherwise.
  - id: edits
    title: Edits
    condition: The recommended course changes a document
    sections:
      - id: edit
        title: "Edit {{edit_number}}: {{edit_target}}"
        repeatable: true
        instruction: |
          One document, which the title names. For each passage give its heading or id, then "Now:" with its exact words
          and "Becomes:" with the new ones, each in a fenced block. Write a new story in full, in the form of its
          neighbours. Someone who missed the conversation must be able to apply it. For a part that has to be designed
          again, give the question, the skill that settles it and the stories that wait.
  - id: sprint
    title: Sprint changes
    condition: A sprint is planned, and a story's status or place changes
    type: table
    columns: [Story, From, To, Why and what becomes of its code]
    instruction: Include new stories and their place in the order, and any that were blocked while this was decided.
  - id: decision
    title: Decision
    required: true
    instruction: |
      Fill this only once the user has answered: approved, approved in part, or rejected; by whom, on what date, and
      their reason. If they chose another course, revise the edits and sprint changes to match it first.
  - id: outcome
    title: What was applied
    required: true
    context_required: [decision]
    instruction: |
      The edits made, the last result of `coverage`, and the next story. Then whatever remains, with its owner: a
      redesign, a story to approve again, a person to tell. For a rejected proposal, say which holds were lifted.
