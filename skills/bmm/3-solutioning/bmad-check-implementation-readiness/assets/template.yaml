template:
  id: readiness-report
  name: Readiness report
  version: 1
  output:
    format: markdown
    filename: readiness-report.md
    title: "{{product}}: readiness to build"

variables:
  - name: product
    required: true
    description: The name of the product, as in the PRD.

sections:
  - id: verdict
    title: Verdict
    required: true
    context_required: [findings, accepted]
    choices: [Ready, Ready with conditions, Not ready]
    instruction: |
      The verdict in bold, and its reason in a sentence. Then what to do, in order, decisions before edits: each with
      the finding, its owner, the skill that does it and the story that it must come before. If nothing is to be done,
      name the first story.
  - id: basis
    title: What was checked
    required: true
    type: bullet-list
    instruction: |
      Today's date. Each document read, with its path and, if it is in git, its last commit and whether it has changed
      since. The files, counts and faults that the coverage command gave. Each document that was missing, and anything not read.
  - id: trace
    title: Requirements against stories
    required: true
    instruction: |
      Three lists of ids: proved in full by their stories' criteria, proved in part, and claimed or unclaimed but not
      proved. Every active requirement is in one of them. For the second and third, say what is missing.
  - id: lives
    title: From first use to last
    required: true
    type: bullet-list
    instruction: |
      One item for each kind of user: their steps from arriving to after they have left, with the ids that govern
      each. Name any step where two rules collide or none applies.
  - id: rehearsal
    title: Rehearsal
    required: true
    instruction: |
      For the first story and the riskiest: what a developer would do first, what they would need, and the document
      and heading that gives it. Then each thing that they would have to guess or wait for.
  - id: findings
    title: Findings
    condition: Anything was found
    type: numbered-list
    prefix: R
    instruction: |
      Blockers first, one list item for each cause, as "**Blocker.** What is wrong". Indent three items below it.
      "Evidence": the words of each document, with file and line, or where you looked for what is absent. "Effect":
      the first story that it reaches and what happens there. "Fix": the smallest change, and in which document.
    examples:
      - |
        - **Blocker.** Reminders have no way to be sent.
          - Evidence: FR6 says "at 18:00 on the day before" (prd.md:44). The host "sleeps when idle" (architecture.md:31), and no part runs on a schedule.
          - Effect: story 2.3 would pass its tests and send nothing. The mend may change the host that 1.1 sets up.
          - Fix: add a decision on scheduled work to the architecture.
  - id: accepted
    title: Accepted risks
    condition: The user chose to start in spite of a finding
    type: bullet-list
    instruction: The finding, who accepted it and when, their reason, and the event that would reopen it.
