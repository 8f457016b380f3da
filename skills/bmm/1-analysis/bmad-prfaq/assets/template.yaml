template:
  id: prfaq
  name: Press release and FAQ
  version: 1
  output:
    format: markdown
    filename: prfaq.md
    title: "PRFAQ: {{product}}"

variables:
  - name: product
    required: true
    description: The product's name. A working name will do.

sections:
  - id: to-decide
    title: What you are asked to decide
    required: true
    context_required: [verdict]
    type: table
    columns: [Decision, Recommendation and why, Owner, Needed before]
    instruction: |
      Write this last. The first row is the approval itself: whether to build it, by the verdict below. Then each
      choice that a person must still make, the most urgent first and five at most: a promise to keep or drop, a test
      to pay for.
  - id: premise
    title: Premise
    required: true
    instruction: |
      Four lines: the one customer, their problem, the best way that they have today, and the evidence for these or
      "none yet". Then a sentence telling the reader that the release and the customer FAQ describe an imagined launch,
      and that nothing in them is a result or a commitment.
  - id: release
    title: Press release (imagined)
    required: true
    elicit: true
    instruction: |
      At most 400 words, written on launch day for the customer, with no subheadings. In order: a bold headline that
      says what they can now do; a line on who it is for; a dated paragraph that would be enough alone; the problem as
      they would tell it; how the product removes it and why that beats today's way; one sentence from the maker on why
      they built it; what using it is like, once, from start to end; a customer's words; how to start and what it costs.
      Attribute each quotation to a role and mark it "(imagined)". Put "(target)" after any figure not yet measured.
  - id: customer-faq
    title: Customer FAQ
    required: true
    elicit: true
    instruction: |
      Three to eight questions in bold, in the words of a customer who is content with today's way, the likeliest
      reason to refuse first. Begin each answer with the yes, the no or the number. Include what it costs in money and
      effort, what it does not do, and what happens when it goes wrong. Where nothing is decided, write "Open question:".
  - id: internal-faq
    title: Internal FAQ
    required: true
    elicit: true
    instruction: |
      Three to ten questions in bold from those who must fund, build and run it, the most dangerous first, and any that
      the team requires. Answer in the present, with nothing imagined: evidence and its source, a sum with its inputs,
      or "We do not know" with how to find out. Always ask what the likeliest cause of failure is.
  - id: promises
    title: What the promises rest on
    required: true
    type: table
    columns: [Promise, What it takes, Standing, How to find out]
    instruction: |
      One row for each thing that the release or the customer FAQ promises. "What it takes" includes work that the
      customer never sees. Standing is "shown" with its evidence, "likely" with its reason, "unknown" or "contradicted".
      Mark with "(core)" the one or two without which the headline is false.
  - id: changes
    title: What the questions changed
    condition: A customer, promise or framing was dropped or altered along the way
    type: bullet-list
    instruction: What an earlier version said, the question that it did not survive, and what stands in its place.
  - id: verdict
    title: Verdict
    required: true
    type: choice-selector
    choices: [Build, Test first, Reshape, Stop]
    instruction: |
      One of the choices and its reason, by the rows above. Then the strongest case against that verdict, and the next
      step: for a test, who runs it, by when and what result ends the idea. Last, the user's decision, or that they
      have not yet made one. If it differs from yours, keep both.

validation:
  rules:
    - type: section_length
      section: release
      max: 3200
      message: The press release must fit on one page. Cut a benefit, or move detail to the customer FAQ.
