template:
  id: epics
  name: Epics and stories
  version: 1
  output:
    format: markdown
    filename: epics.md
    title: "{{product}}: epics and stories"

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
      Write this last. The first row is the approval itself: how many epics and stories, when it is first usable, and
      whether it fits the deadline. Then each choice that a person must still make, the most urgent first and five at
      most: what to cut, a rule that the PRD lacks, something needed from outside.
  - id: deadline
    title: Against the deadline
    condition: The PRD or the user states a date, or a limit on effort
    instruction: |
      Fill this once the stories are counted. "Fits", "At risk" or "Does not fit" in bold, then the sum: the date and
      who set it, the time that is left, the stories needed by then, the pace that this demands, and the team's pace
      with its source. Name the last story of the smallest usable release, what is cut first, and an early date by
      which a named story must be done for the plan to hold.
  - id: order
    title: Order of delivery
    required: true
    type: numbered-list
    elicit: true
    instruction: |
      One item for each epic: what people can do once it is done, the ids of the requirements that it takes, and why
      it comes here. Say after which one the product could first go to real users.
  - id: epic
    title: "Epic {{epic_number}}: {{epic_title}}"
    repeatable: true
    sections:
      - id: goal
        instruction: |
          Two or three sentences: what someone can do afterwards that they could not before, the demonstration that
          would prove it, and what is still missing at that point.
      - id: story
        title: "Story {{epic_number}}.{{story_number}}: {{story_title}}"
        repeatable: true
        instruction: |
          Follow the example. One sentence on who can do what, and why. "Covers:" on a line of its own, with each
          requirement id that the criteria prove, or "none" for groundwork. "Depends on:" on the next, with story
          numbers only; omit it if there are none. Then the criteria: the main path, and each refusal in this
          story's share of the requirement. Add "Notes:" only for the decision or screen that binds it, the share of a requirement
          that another story takes, or something needed from outside the team.
        examples:
          - |
            A member reserves a tool for a day, so that it is there when they come.

            Covers: FR2
            Depends on: 1.1

            - AC1: Given the drill is free on 3 May, when a member reserves it, then it shows as theirs on that day.
            - AC2: Given it is taken on 3 May, when another member tries, then they are refused and offered 4 May.

            Notes: The store enforces one reservation a day (D1). Cancelling is left to 1.3.
  - id: every-story
    title: Rules for every story
    condition: A quality, such as accessibility or access control, must hold in many stories
    type: bullet-list
    instruction: |
      Each rule with its requirement id and the story that sets up its check. The id goes on the "Covers:" line of that
      story alone. Every later story must keep the check passing, and needs no criterion for it.
  - id: open
    title: Not planned, and open questions
    type: bullet-list
    instruction: |
      The deferred requirements, by id. Each assumption, and each question with who can answer it and the first story
      that it holds up. A choice that someone must make goes in the first section only.
      Write "None." if there are none.
