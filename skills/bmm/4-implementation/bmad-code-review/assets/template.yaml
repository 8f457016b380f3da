template:
  id: code-review
  name: Code review
  version: 1
  output:
    format: markdown
    filename: review.md
    title: "Review: {{subject}}"

variables:
  - name: subject
    required: true

sections:
  - id: verdict
    title: Verdict
    instruction: |
      "Approved", "Changes needed" or "Not verified", and the reason in a sentence. Then what was reviewed: the
      story's diff or two commits, and whether the reviewer also wrote it. Say so if the story was approved in advance.
  - id: findings
    title: Findings
    instruction: |
      Worst first, numbered R1, R2 and on from the previous round. Each gives its severity, the criterion or
      requirement that it breaks, the file and line, the input that triggers it, what then happens, and the smallest
      fix. Say whether you reproduced it or traced it by reading. Write "None." if there are none.
  - id: criteria
    title: Acceptance criteria
    type: table
    columns: [Criterion, Verdict, Code, Evidence]
    instruction: A row for each criterion. The verdict is met, not met or not verified.
  - id: checks
    title: Checks run
    type: bullet-list
    instruction: Each command with its result, and what you tried by hand. Note where the development record differs.
  - id: earlier
    title: Earlier findings
    condition: This is not the first round.
    type: bullet-list
    instruction: Each finding of the last round, as fixed (with how you know), open, or waived (by whom, and why).
  - id: limits
    title: Questions and limits
    instruction: |
      Suspicions that you could not settle, what you did not read or could not run, and faults that predate this
      change. Write "None." if there are none.
