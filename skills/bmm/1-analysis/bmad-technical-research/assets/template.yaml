template:
  id: technical-research
  name: Technical research
  version: 1
  output:
    format: markdown
    filename: technical-research.md
    title: "Technical research: {{subject}}"

variables:
  - name: subject
    required: true

sections:
  - id: as-of
    content: "As of {{date}}."
  - id: answer
    title: Answer
    required: true
    context_required: [scope, needs, findings, gaps]
    instruction: |
      Write this last. The recommendation with its version or plan, or "feasible", "feasible if", "not feasible" or
      "not yet known". Then the one or two facts that decide it, with confidence and sources, and whether anything was
      run. For a choice, what is given up, the runner-up, and when it would be the better one. At most half a page.
  - id: scope
    title: The question and its setting
    required: true
    instruction: |
      The question, the decision that waits on it, what the user expects, and how hard it would be to undo. Then what
      bears on it here: the stack with its versions, where it runs, what the team knows, and who will operate it.
  - id: needs
    title: What an answer must meet
    required: true
    elicit: true
    instruction: |
      Fill this before looking at candidates. "Must": each condition that rules an option out, with its number and where
      it comes from, citing a requirement's id if there is one. "Prefer": up to four more, in order of importance.
      Give the load today and the load planned for. If one is changed later, say so and why.
  - id: options
    title: Options
    condition: There is a choice to make
    instruction: |
      A table of the two to four finalists, with exact version or plan, against each need. A cell holds a cited fact or
      "unknown", never a score. Leave out rows on which all are equal. Below it, each candidate that was dropped, with
      the one reason, and why keeping what exists or writing it ourselves is or is not among the finalists.
  - id: findings
    title: Findings
    required: true
    instruction: |
      What decides the question, the weightiest first, each with its version, source and confidence. Include limits,
      open faults that touch our use, and the worst thing found about the option that you favour.
  - id: integration
    title: Working with the other system
    condition: The question is about an outside API, device or platform
    instruction: |
      How access is granted and how long that takes; each operation that we need and whether it exists; the limits
      against our load; how we learn of changes; what a retry does; and how it can be tested. A short call sequence
      if order matters.
  - id: experiments
    title: Experiments
    condition: Something was run. One that is only proposed belongs under what is still unknown
    instruction: |
      For each: the claim, the pass mark set beforehand, the machine, versions and data, the commands and enough code to
      repeat it, the result as printed, and what it does not show. Keep those that failed. Give each a source id.
  - id: cost
    title: Cost to own and to leave
    condition: Money, upkeep or lock-in could change the answer
    instruction: |
      For each finalist, the monthly bill at today's load and at the planned one, with the sum and the date of the
      prices. Then the work to adopt it and to keep it running, what the licence asks of us, and what leaving would take.
  - id: adoption
    title: If we go ahead
    condition: Something is recommended that the project does not use yet
    type: bullet-list
    instruction: |
      What the architecture needs to know: settings whose defaults are wrong for us, limits to design around, what to
      keep behind our own interface, and the event or number at which to look at this again. For a migration, the
      smallest first step and the last point at which we can turn back.
  - id: gaps
    title: Still unknown
    required: true
    type: bullet-list
    instruction: |
      Each unknown that could change the answer, the experiment or look-up that would settle it, its pass mark, and about
      how long it would take. Write "Nothing that would change the answer." if that is so.
  - id: sources
    title: Sources
    required: true
    instruction: |
      One line for each source that was read, as "- S1: …" in the form that the research guide gives. Add the version
      that a page describes. For code, give the file and its tag or commit.
