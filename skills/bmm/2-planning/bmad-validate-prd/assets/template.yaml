template:
  id: prd-validation
  name: PRD validation
  version: 1
  output:
    format: markdown
    filename: prd-validation.md
    title: "{{product}}: PRD validation"

variables:
  - name: product
    required: true
    description: The name of the product, as in the PRD.

sections:
  - id: verdict
    title: Verdict
    required: true
    context_required: [findings, passes]
    choices: [Sound, Usable after fixes, Needs rework]
    instruction: |
      The verdict in bold, and its reason in a sentence. Then the findings to mend first, at most three, and what is
      good and must survive the editing.
  - id: reading
    title: The PRD as read
    required: true
    instruction: |
      Its path, today's date, the stakes that you judged it by, and the sources that you compared it with. Then, in
      three sentences and from the PRD alone: who it is for, what the release lets them do, and how success is known.
      Where the PRD does not say, write that.
  - id: findings
    title: Findings
    condition: Anything was found
    type: numbered-list
    prefix: V
    instruction: |
      The gravest first, one list item for each fault, with its grade in bold and every id that has it. Indent below
      it the PRD's words with their line, what a reader would do wrong because of them, and either "Proposed:" with
      new wording or "Ask:" with the question that only the owner can answer.
    examples:
      - |
        - **Major.** FR3 has two readings.
          - "A member can cancel up to a day before" (line 41).
          - One developer allows it until midnight, another until 24 hours before the shed opens.
          - Ask: which moment is the last, and in whose time zone?
  - id: passes
    title: Checks made
    required: true
    type: table
    columns: [Check, Result]
    instruction: |
      One row for the id check, with what the command printed, one for each of the six passes, and one for each of
      the team's extra checks. The result gives the findings by number, or "nothing found", or why it was not made.
