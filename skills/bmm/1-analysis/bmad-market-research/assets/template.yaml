template:
  id: market-research
  name: Market research
  version: 1
  output:
    format: markdown
    filename: market-research.md
    title: "Market research: {{subject}}"

variables:
  - name: subject
    required: true

sections:
  - id: as-of
    content: "As of {{date}}."
  - id: answer
    title: Answer
    required: true
    context_required: [scope, against, gaps]
    instruction: |
      Write this last. What to do about the decision, in one sentence: enter, enter more narrowly, test first or stay
      out, if that was the question. Then each question with its answer, confidence and sources, and what differs from
      what the user expected. End with what the brief or PRD should take from it. At most half a page.
  - id: scope
    title: The decision and the market
    required: true
    elicit: true
    instruction: |
      The decision, the questions, and what the user expects. Then the market in one sentence: who buys, to get what
      done, and where. Name the neighbouring markets that are left out, and how large this one must be to be worthwhile.
  - id: buyers
    title: Who buys, and why
    condition: The questions concern demand, or whom to serve first
    instruction: |
      Two to four segments that differ in need or in how they buy. For each: the event that starts them looking, what
      they spend today in money or time, who chooses and who pays, and the strongest evidence of demand. Use their own
      words where you found them. Say which to serve first, and why not the others.
  - id: alternatives
    title: What they can choose today
    condition: The questions concern rivals, entry or price
    type: table
    columns: [Alternative, Who chooses it and why, What it costs this buyer, Where it fails them, Cost of leaving it]
    instruction: |
      The three to seven that this buyer would really weigh, among them doing it by hand or not at all. Price the same
      purchase in each row, with currency and period. Cite the cells; write "not found" where you do not know.
  - id: size
    title: How large it is
    condition: The decision depends on the number of buyers or on revenue
    elicit: true
    instruction: |
      A table of inputs, each with a low, likely and high value and its source or "assumed". Then the sums for all who
      have the need, those whom this product can serve, and those whom it could win by a stated date. Give the
      cross-check, the input that matters most, and whether the low case clears the bar set above.
  - id: route
    title: Price and route to the buyer
    condition: The questions concern what to charge or how to find customers
    instruction: |
      The unit that buyers are used to paying by, the range that the evidence supports, and the budget it comes from.
      Where they look and whom they trust, how long a purchase takes, and whether the price can pay for that channel.
  - id: shifts
    title: What is changing
    condition: A dated change in rules, costs, platforms or habits bears on the decision
    type: bullet-list
    instruction: Each change with its date and evidence, and whether it helps a newcomer or those already there.
  - id: opening
    title: The opening
    condition: The decision is whether or where to enter
    elicit: true
    instruction: |
      Who is badly served, at what, and why the present sellers have left it so. What the strongest of them would do
      if this worked, and what would then keep customers. If you found no opening, say that.
  - id: against
    title: The case against
    required: true
    instruction: |
      The strongest evidence against the answer that you are coming to, with earlier attempts and how they ended. If
      you found none, say where you looked.
  - id: gaps
    title: What only buyers can tell us
    required: true
    type: bullet-list
    instruction: |
      Each unknown that could change the answer, the cheapest way to learn it, and the result that would change it.
      Say whom to ask and where to find them. Put first any look-up that you could not make.
  - id: sources
    title: Sources
    required: true
    instruction: |
      One line for each source that was read, as "- S1: …" in the form that the research guide gives.
