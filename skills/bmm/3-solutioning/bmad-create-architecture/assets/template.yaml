template:
  id: architecture
  name: Architecture
  version: 1
  output:
    format: markdown
    filename: architecture.md
    title: "{{product}}: architecture"

variables:
  - name: product
    required: true
    description: The name of the product, as in the PRD.

sections:
  - id: to-decide
    title: What you are asked to decide
    required: true
    context_required: [open]
    type: table
    columns: [Decision, Recommendation and why, Owner, Needed before]
    instruction: |
      Write this last. The first row is the approval itself: the design in a sentence, its cost against the budget,
      and what is hardest to undo. Then each choice that a person must still make, the most urgent first and five at
      most: a limit that is not met, an account to pay for, a risk to accept, a change to the PRD.
  - id: drivers
    title: What shapes the design
    required: true
    type: bullet-list
    elicit: true
    instruction: |
      The few requirements and facts that rule out an otherwise obvious design, hardest first, each with its id or
      source and what it forces. Include who will build and run it, and the expected load with its arithmetic. End
      with what this design does not try to be good at.
  - id: limits
    title: Stated limits
    condition: The PRD or the user states a budget, a date, a platform, a place for data or another limit
    type: table
    columns: [Limit, Who set it, What this design needs, Fits]
    instruction: |
      One row for each, filled again once the design is settled. Show the sum for money: every service, at the plan
      that has the features used, at the expected load. "Fits" is yes or no, judged by the top of any range.
  - id: existing
    title: The system today
    condition: There is code or a running system to build on
    instruction: |
      What is there, with the paths that you opened: what is kept, what changes, and what is retired. Name the callers
      and stored data that must keep working. Where the code has two ways of doing a thing, say which new code follows.
  - id: parts
    title: Parts
    required: true
    instruction: |
      The shape in two sentences: what runs, and where. Then each part with its one job, the folder it lives in, the
      data that it alone writes, the parts that it may call, and the ids of the functional requirements that it
      serves. With more than three parts, add a Mermaid flowchart whose arrows say what passes along them.
  - id: stack
    title: Stack
    type: table
    columns: [Job, Choice, Version, Checked against]
    instruction: |
      Language, runtime, framework, store, test runner, host, and each library that stories must share. The last
      column names the lockfile, or the registry or page with the date, or says "not checked".
  - id: decisions
    title: Decisions
    required: true
    sections:
      - id: decision
        title: "D{{decision_number}}: {{decision_title}}"
        repeatable: true
        elicit: true
        instruction: |
          One copy for each choice that is costly to reverse. The title states the choice, as "One PostgreSQL
          database". Write four bullets. "Because": the driver, with its ids. "Instead of": the best rival and why it
          lost here. "We accept": what gets harder. "Revisit when": an event or figure that someone would notice.
  - id: data
    title: Data
    condition: The product stores anything
    instruction: |
      Each kind of record: what identifies it, how it relates to others, its states, and the rules that must never be
      broken, with what enforces each. Say what deleting it does, and how the schema is changed once data exists.
      Give only the fields that carry a rule or that two parts share.
  - id: interfaces
    title: Interfaces
    condition: Separately built parts, other programs or outside services talk to each other
    instruction: |
      For what is offered: the style, one real request with its answer and one refusal, and how it changes without
      breaking callers. For each outside service: what it is used for, its limits, the timeout, what is retried, what
      the user sees while it is down, and what stands in for it in tests.
  - id: flows
    title: Hard paths
    condition: An action spans several writes or systems, runs in the background, or can race with another
    elicit: true
    instruction: |
      For each, the numbered steps and where a transaction starts and ends. Then what is left if it stops after each
      step, runs twice, or runs at the same time as itself, and what puts that right.
  - id: security
    title: Security
    condition: The product has accounts, secrets or personal data, or takes input from strangers
    instruction: |
      Where untrusted input enters, how a caller is identified, and the one place where rights to a record are
      checked. Where secrets live. Which data is personal, and how it is erased. Then the likeliest abuses of this
      product, each with its defence or with who accepted the risk.
  - id: conventions
    title: Conventions
    instruction: |
      The rules on which two developers who never meet would otherwise differ, each with a real example: errors,
      time, money, ids, validation, names, settings, logs. Say which tool enforces a rule, if one does. Leave out what
      the framework, the formatter or project-context.md already settles.
  - id: testing
    title: Running and testing
    required: true
    instruction: |
      The commands that set up, run, test and check the project, marked "planned" unless you ran them. Where tests
      live, which level proves which kind of behaviour, and what is real and what is faked, including the clock.
  - id: operations
    title: Release and operation
    condition: It is hosted, published, or installed by other people
    instruction: |
      How a change reaches users and how it is taken back, with its data. How a failure is noticed, and by whom. What
      is backed up and how a restore is tried. The monthly cost with its basis. When replacing a system, the steps of
      the move and the last one at which going back is possible.
  - id: qualities
    title: How the qualities are met
    condition: The PRD has non-functional requirements
    type: table
    columns: [Requirement, What achieves it, How it is measured]
    instruction: |
      One row for each active non-functional requirement, by id. Name a mechanism in this document, or say that the
      plain design is enough and why. If one cannot be met, say so here.
  - id: groundwork
    title: Work that this design adds
    type: bullet-list
    instruction: |
      What must be done that no requirement asks for, so that the epics can include it: the starter, the pipeline, a
      migration, an account, an experiment. For each, the first capability that needs it.
  - id: open
    title: Risks and open questions
    required: true
    type: bullet-list
    instruction: |
      What is believed and not shown, with the experiment that would show it and the fallback. Each choice that is
      left for later on purpose, with what will force it. A choice that someone must make now, such as a change to the
      PRD, goes in the first section only. Write "None." if there are none.
