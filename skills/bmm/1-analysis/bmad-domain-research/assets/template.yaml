template:
  id: domain-research
  name: Domain research
  version: 1
  output:
    format: markdown
    filename: domain-research.md
    title: "Domain research: {{subject}}"

variables:
  - name: subject
    required: true

sections:
  - id: as-of
    content: "As of {{date}}."
  - id: answer
    title: Answer
    required: true
    context_required: [scope, consequences, gaps]
    instruction: |
      Write this last. First anything that could forbid the product or hold up its launch. Then each question with its
      answer, confidence and sources, and the few things that an outsider would most likely get wrong. If the report
      reads law, say that it is preparation for a qualified adviser and not a legal opinion. At most half a page.
  - id: scope
    title: The decision and the field
    required: true
    elicit: true
    instruction: |
      The decision, the questions, and what the user expects. The activity, the kind of organization, and each country
      or state covered. What the product will itself do there: record, advise, decide, hold money or act for someone.
      What is left out, and how well the user knows the field.
  - id: work
    title: How the work is done
    condition: The product takes part in a process that the team does not know at first hand
    elicit: true
    instruction: |
      One ordinary case from what starts it to when it is closed and paid for, in numbered steps: who acts, on what
      record, by when, and to whom it passes. Then the exceptions, each with how often it happens if that is known.
      Say where practice departs from the official account, and which of the two each source describes.
  - id: parties
    title: Who takes part
    condition: Several parties with different interests are involved
    type: table
    columns: [Party, What they do and answer for, Who pays them and for what, What they can block]
    instruction: Include those who never touch the product, such as an insurer, an inspector or the person in the record.
  - id: terms
    title: Terms
    condition: The field has words that the team could misread
    type: table
    columns: [Term, Meaning here, Not to be confused with]
    instruction: |
      Only words that will appear in requirements, screens or data. Where practitioners use several, choose one and
      list the rest. Keep the original word beside a translation. Say if a law defines it.
  - id: rules
    title: Rules
    condition: A law, licence, contract or standard may bind the product or its users
    elicit: true
    instruction: |
      For each: its name in bold, with its kind, place, the clause that you read and the date from which it applies.
      Then whom it binds; "applies", "does not apply" or "unclear", with the fact that decides it; what must be done
      and what proof kept; and who enforces it, with what result. List apart those ruled out and those not yet in force.
  - id: records
    title: Records and systems
    condition: The product must hold the field's data or exchange it with others
    instruction: |
      The main records, how each is identified, how they relate, and whose copy counts. The units, calendars and
      rounding. Each format or system to be met, the version in real use, and the fee, approval and wait to get access.
  - id: cases
    title: Worked cases
    condition: The field has a calculation, deadline or eligibility rule that the product must get right
    type: table
    columns: [Given, The right result, Why, Source]
    instruction: |
      Cases with real values that can become tests: an ordinary one, one on each side of a boundary, and a correction.
      Prefer examples published by the authority. Mark those that you worked out as inferred.
  - id: consequences
    title: What this means for the product
    required: true
    elicit: true
    type: table
    columns: [The product or team needs to, Because, Force, Confidence]
    instruction: |
      What the PRD should take up, with the longest waits first. "Because" cites the finding. Force is "law",
      "contract", "expected" or "our choice". State the outcome and not a design, and give no requirement ids. Include
      what the product should avoid doing in order to stay outside a rule.
  - id: gaps
    title: Questions for someone in the field
    required: true
    type: bullet-list
    instruction: |
      Each as a question that can be answered in minutes, with the facts that it needs, who could answer it, what we
      assume until then, and which step must wait for it. Include each text that you could not open.
  - id: sources
    title: Sources
    required: true
    instruction: |
      One line for each source that was read, as "- S1: …" in the form that the research guide gives. For a law or a
      standard, add the edition or the date to which it was amended.
