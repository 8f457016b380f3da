template:
  id: brainstorming
  name: Brainstorming
  version: 1
  output:
    format: markdown
    filename: "{output_folder}/brainstorming/{{subject}}.md"
    title: "Brainstorming: {{subject}}"

variables:
  - name: subject
    required: true

sections:
  - id: question
    title: The question
    required: true
    instruction: |
      The one question that the ideas answer, naming a person and an outcome and no solution. Below it, in a line each:
      what prompted it, the limits that are really fixed, and what was tried and why it failed. Omit a line that has
      nothing to say.
  - id: shortlist
    title: Worth trying
    context_required: [ideas]
    instruction: |
      Written after the rounds. Say what the ideas were judged by and who chose. Then for each one chosen, best first,
      a short paragraph that starts with its name in bold and cites its ids: what it is, why it won, what must be true
      for it to work, and the cheapest test of that with the result that would end it. If none is worth trying, say so
      and why.
  - id: next
    title: Next step
    context_required: [shortlist]
    instruction: |
      The first thing to do, and who does it and by when if the user said. Then any question that came up and that
      needs facts to answer, with where the facts might be had.
  - id: set-aside
    title: Set aside
    condition: An idea was seriously weighed and not chosen
    context_required: [shortlist]
    type: table
    columns: [Idea, Why not now, What would bring it back]
    instruction: Only the near misses, with their ids. The rest stay in their rounds and need no verdict.
  - id: themes
    title: Themes
    condition: There are over fifteen ideas
    context_required: [ideas]
    type: bullet-list
    instruction: |
      Group by how the ideas work, and name each group with a claim, such as "Make the next borrower visible", followed
      by its ids. End with the ideas that fit no group, and any direction that nobody explored.
  - id: ideas
    title: All ideas
    required: true
    sections:
      - id: round
        title: "Round {{round_number}}: {{technique}}"
        repeatable: true
        type: numbered-list
        prefix: I
        instruction: |
          One idea a line, as a sentence that says who does what and will make sense in a month. Keep the user's own
          words. End each of yours with "(AI)", and one that grew from another with "(from I4)". Start no line with
          an id, and drop no idea for being weak.
