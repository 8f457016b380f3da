template:
  id: product-brief
  name: Product brief
  version: 1
  output:
    format: markdown
    filename: product-brief.md
    title: "Product brief: {{product}}"

variables:
  - name: product
    required: true
    description: The product's name. A working name will do.

sections:
  - id: to-decide
    title: What you are asked to decide
    required: true
    context_required: [assumptions]
    type: table
    columns: [Decision, Recommendation and why, Owner, Needed before]
    instruction: |
      Write this last. The first row is the approval itself: whether to go on to a PRD, or to test an assumption
      first. Then each choice that a person must still make, the most urgent first and five at most: who is served
      first, a disputed scope, a budget.
  - id: summary
    title: Summary
    required: true
    context_required: [problem, people, proposal, success, scope, assumptions]
    instruction: |
      Write this last, in at most five sentences: who has what problem, what is proposed, the result hoped for, and the
      largest doubt. Say nothing that is not below.
  - id: problem
    title: The problem
    required: true
    elicit: true
    instruction: |
      What someone is trying to get done, where it goes wrong, how often, and what that costs them. Name no solution.
      Give one real occasion, or say that none is known. Mark each claim (seen), (reported) or (guessed), with where
      it comes from. If something changed lately that makes this the time to act, add it.
  - id: people
    title: Who it is for
    required: true
    instruction: |
      The one group served first, described by their situation so that a stranger could pick them out, and about how
      many they are. Then, only where they are other people: who pays, who can refuse it, and who gets more work from
      it. End with who it is not for. No invented personas.
  - id: today
    title: What they do today
    instruction: |
      Each way in which they cope now, putting up with it included: what is good about it and where it fails. If
      something can be bought or is already owned that would do, say why it is not enough.
  - id: proposal
    title: The proposal
    required: true
    instruction: |
      Retell the occasion from the problem as it would go with the product, in one paragraph and with no screens or
      technology. Then the one difference that is worth changing a habit for, and what will be worse than today.
  - id: success
    title: How we will know
    required: true
    elicit: true
    type: table
    columns: [Measure, Today, Target and date, How it is counted]
    instruction: |
      One to three measures of what people do or get, the main one first, and one marked "must not get worse" if the
      main one could be bought at its cost. Write "unknown" for a baseline that nobody has, and say how to get it. A
      target that the user has not agreed is marked "proposed".
  - id: scope
    title: The first version
    required: true
    elicit: true
    instruction: |
      Three short lists. "In": the three to seven things that a person must be able to do to get the result once, from
      start to end. "Later": each with what would bring it in, and how people manage until then. "Never": what the
      product will not become. Give no requirement ids; the PRD does that.
  - id: adoption
    title: How it reaches people
    condition: People other than its makers must choose it or be moved to it
    instruction: |
      Where the first ten users come from, what they must set up or give up, and what they get on the first day when
      nobody else is there and it holds no data. If it replaces something, when that is switched off.
  - id: money
    title: Why it is worth the cost
    condition: It must earn money, or someone must approve a budget for it
    instruction: |
      Who pays how much for what, or what is saved, against the cost of building and of running it. Show the sum, in
      ranges. Hours saved count as money only if you can say what is done with them. Name who looks after it.
  - id: constraints
    title: Constraints
    condition: A date, budget, law, contract or existing system limits the choices
    type: bullet-list
    instruction: Each limit, who or what imposes it, and what happens if it is broken. A preference is not a limit.
  - id: assumptions
    title: What must be true
    required: true
    type: table
    columns: [Assumption, Evidence so far, Cheapest test, We rethink if]
    instruction: |
      One to five beliefs that would sink the idea if false, the worst supported first. The last column is a result
      that the test could really give, with its number.
  - id: questions
    title: Open questions
    condition: Something is undecided, or people disagree
    type: bullet-list
    instruction: Each question or disagreement, who can settle it, and whether the PRD has to wait for it.
  - id: kept
    title: Kept for the PRD
    condition: The user gave detail that is too fine for a brief, or ideas were rejected
    instruction: |
      One line saying that none of this is a commitment. Then a list of the feature ideas, rules, edge cases and
      technical preferences in the user's own words, and each rejected idea with the reason.
