template:
  id: retrospective
  name: Retrospective
  version: 1
  output:
    format: markdown
    filename: "epic-{{epic_id}}.md"
    title: "Retrospective of epic {{epic_id}}: {{epic_title}}"

variables:
  - name: epic_id
    required: true
  - name: epic_title
    required: true

sections:
  - id: outcome
    title: Outcome
    instruction: |
      What the epic promised, what a user can do now, and the gap. Say how you checked, and whether anyone has used it.
      If stories are still open, say that this look back is partial.
  - id: record
    title: The record
    type: table
    columns: [Story, Status, Review rounds, What did not go to plan]
    instruction: A row for each story, dropped and added ones too. Facts only; "no record" where there is none.
  - id: earlier-actions
    title: Earlier actions
    condition: An earlier retrospective exists.
    type: table
    columns: [Action, Done, Did the problem return]
  - id: patterns
    title: Patterns and causes
    elicit: true
    instruction: |
      The two to four that mattered most, one that worked among them. For each: where it showed, what it cost or saved,
      the earliest step that could have changed it, and how sure you are of the cause.
  - id: debt
    title: Debt carried forward
    instruction: Each shortcut, waived finding and unverified claim, with the event that will make it hurt. Or "None."
  - id: next-epic
    title: What this means for the next epic
    condition: Another epic follows.
    instruction: Each of its stories whose assumptions no longer hold, and whether it can start as planned.
  - id: actions
    title: Actions
    type: table
    columns: [Change, Where, Owner, How we will know, State]
    elicit: true
    instruction: Each answers a pattern above, in its exact wording. The state is applied, agreed or proposed.
