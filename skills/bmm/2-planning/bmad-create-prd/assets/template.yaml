template:
  id: prd
  name: Product requirements
  version: 1
  output:
    format: markdown
    filename: prd.md
    title: "{{product}}: product requirements"

variables:
  - name: product
    required: true
    description: The name of the product or feature.

sections:
  - id: to-decide
    title: What you are asked to decide
    required: true
    context_required: [open]
    type: table
    columns: [Decision, Recommendation and why, Owner, Needed before]
    instruction: |
      Write this last. The first row is the approval itself: this release in a sentence, with its date and budget.
      Then each choice that a person must still make, the most urgent first and five at most: a disputed cut, a
      threshold that you assumed, a duty that nobody has confirmed.
  - id: problem
    title: Problem
    required: true
    elicit: true
    instruction: |
      Who has the problem, what they do about it today, and what that costs them. Say how this is known: seen,
      measured, reported or assumed. Name no feature. End with one sentence on what will be built.
  - id: users
    title: Users
    condition: More than one kind of person or system uses, runs or is affected by the product
    type: table
    columns: [Who, What they need, What they must not see or do]
    instruction: |
      One row for each kind whose needs or rights differ, under the name that the requirements will use. Include
      whoever sets it up and whoever answers complaints.
  - id: success
    title: Success
    required: true
    type: bullet-list
    instruction: |
      One to three changes in what people do or get, each with today's value, the target, the date and where the
      figure will come from. Shipping is not one. Add what must not get worse on the way. For a personal tool, one
      sentence that its owner can answer with yes or no is enough.
  - id: journeys
    title: Journeys
    condition: Reaching the result takes several steps, people or sittings
    instruction: |
      For each journey that the release stands on, a bold name, what sets it off, numbered steps to the result, and
      the likeliest way that it goes wrong with how the person recovers. Say what they do and learn, not what they
      click. Once the requirements have ids, fill this again with the ids in brackets at the end of each step.
  - id: scope
    title: Scope
    required: true
    elicit: true
    instruction: |
      Three short parts. "In this release": the least that lets someone get the result from start to finish.
      "Left out": what a reader would expect and will not get, with the reason and what people do instead.
      "First to go": what is cut if time runs short. Give the date or budget if either is fixed, and say whose
      need wins where users want opposite things.
  - id: existing
    title: What exists today
    condition: This changes or replaces something that is in use
    instruction: |
      The behaviour that changes, as before and after. Then the data, links, integrations and habits that people
      rely on. Each that must survive also becomes a requirement below, since only those are given to stories.
  - id: terms
    title: Terms
    condition: The requirements use a word that an outsider could take in two ways
    type: bullet-list
    instruction: |
      One line each, as "**Term**: meaning". For a thing that passes through states, name them and what moves it on.
  - id: functional
    title: Functional requirements
    required: true
    sections:
      - id: area
        title: "{{area_name}}"
        repeatable: true
        type: numbered-list
        prefix: FR
        elicit: true
        instruction: |
          One copy for each thing that users are trying to get done; a small product has one. Write one list item for
          each capability: who can do what, or what the product does when something happens. Put its limits and
          refusals in indented items below it. Leave the ids off new items. Start one that is agreed for a later
          release with "(deferred)".
        examples:
          - "- A member can reserve a tool for one day.\n  - A day that is taken is refused, and the next free day is offered."
          - "- (deferred) A member can join a waiting list."
  - id: quality
    title: Non-functional requirements
    type: numbered-list
    prefix: NFR
    instruction: |
      Only the qualities whose absence would make this product fail. One list item each: what is measured, the
      threshold, under which conditions, and how it is checked. Mark a threshold that the user did not give with
      "Assumption:". Each will need a story, so add none for form's sake. Skip this if there is truly none.
  - id: constraints
    title: Constraints
    condition: A law, contract, platform, supplier or earlier decision limits the solution
    type: bullet-list
    instruction: |
      Each limit and who imposes it. This is the only place for a named technology. Keep "must" apart from "would
      prefer". Include what has to come from outside the team, from whom and by when.
  - id: release
    title: Release
    condition: People or data must be moved over, or the release is staged or needs a sign-off
    instruction: Who gets it first, what must be true before more do, and which sign would halt it. Say who decides.
  - id: open
    title: Assumptions and open questions
    required: true
    type: bullet-list
    instruction: |
      The riskiest first. "Assumption:" with what breaks if it is false and the cheapest way to find out. "Open
      question:" for a fact to find out, with who can answer and the ids that it could change. A choice that someone
      must make goes in the first section only. Do not begin a line with an id. Write "None." if there are none.
