template:
  id: ux-design
  name: UX design
  version: 1
  output:
    format: markdown
    filename: "{planning_artifacts}/ux-design.md"
    title: "UX design: {{project_name}}"

sections:
  - id: to-decide
    title: What you are asked to decide
    required: true
    context_required: [tests]
    type: table
    columns: [Decision, Recommendation and why, Owner, Needed before]
    instruction: |
      Write this last. The first row is the approval itself: the main flow in a sentence. Then each choice that a
      person must still make, the most urgent first and five at most: a costly interaction, a capability that the PRD
      lacks, wording that needs a sign-off.
  - id: people
    title: Who uses it, and where
    required: true
    instruction: |
      For each kind of user, only what changes the design: the task, how often, the device and surroundings, what they
      already know, and what a mistake costs them. Say which of this was observed and which is assumed. Invent no age,
      hobby or quotation. End with the one task that must be effortless.
  - id: direction
    title: Direction
    elicit: true
    instruction: |
      How the main task works, in a few sentences, and the alternative that lost, with the reason. Then at most three
      rules for cases that this document does not cover. Each gives something up: "Fewer taps over more choice: assume
      one day, and let them change it". A rule that nobody would oppose, such as "be intuitive", settles nothing.
  - id: words
    title: Things and their names
    condition: The product has a term that users could mistake, or two words for one thing
    type: table
    columns: [On screen, Means, Not called]
    instruction: The things and actions that users deal with, in their words. Note where the PRD or the code uses another.
  - id: map
    title: Finding the way
    condition: There are more than three screens or commands, or people arrive from outside by a link or message
    instruction: |
      The screens as a nested list, with who may see each. Say what is in the main navigation and why, where each role
      lands, which screens have an address that can be shared, and what Back does.
  - id: flows
    title: Flows
    required: true
    sections:
      - id: flow
        title: "Flow {{flow_number}}: {{flow_name}}"
        repeatable: true
        instruction: |
          One goal of one person, the most frequent first. Start with a line "Serves: FR1, FR3" and a line on what sets
          it off. Number the steps, each as what the person does and what the product shows, naming the screen. End
          with how they know that it worked. Then under "When it goes otherwise", each branch: its step, its cause and
          the way on. Add a Mermaid diagram only where branches rejoin or two people take turns.
  - id: patterns
    title: Shared behaviour
    condition: Two or more screens load, save, validate or delete in the same way
    type: bullet-list
    instruction: |
      One rule each, said once so that screens list only their exceptions: waiting, saving, when fields are checked,
      where errors and success appear, undo or confirmation, an expired session, and how dates and amounts are shown.
  - id: screens
    title: Screens
    required: true
    sections:
      - id: screen
        title: "Screen {{screen_number}}: {{screen_name}}"
        repeatable: true
        instruction: |
          A page, dialog or command that a flow passes through. Give the flows that use it, its content in order of
          importance, its one main action and its other actions, with their real labels. For each field, give its
          default, its limits and its error. Sketch it in a code block only if the layout is not obvious. Then a table
          with the columns State, What they see and What they can do, for each state that can occur here, with the
          exact words. For an existing screen, give its path in the code and only what changes. A stock screen, such as
          a provider's sign-in, needs one line.
  - id: messages
    title: Messages outside the product
    condition: The product sends emails, texts or notifications
    type: table
    columns: [Sent when, To whom and how, Words, Opens, How to stop it]
    instruction: Put the point in the first few words, and nothing private where a locked phone would show it.
  - id: sizes
    title: Screen sizes
    condition: It is graphical and runs at more than one size
    instruction: |
      The size designed for first, and the narrowest supported. At each width where the layout changes, say what moves,
      folds or goes, above all for tables and navigation. Say what replaces hover on a touch screen.
  - id: look
    title: Look and components
    condition: It has a graphical interface
    instruction: |
      The design system or component library, and only the departures from it. With none, give a small set of named
      values: colours by role, type sizes and spacing steps. List each text and background pair that you chose with its
      measured contrast. For a component that must be custom-built, say why no stock one serves, and give its states
      and keys.
  - id: access
    title: Accessibility
    required: true
    instruction: |
      The target, then what it takes in this product, as statements that a tester can check: the main flow without a
      pointer, where focus goes after each change, what is announced, and the alternative to each gesture, colour or
      picture that carries meaning. Do not copy out the standard or claim conformance for something not yet built.
  - id: needs
    title: What this asks of the PRD and the architecture
    condition: The design needs something that they do not provide, or leaves a user-facing requirement undesigned
    type: table
    columns: [Need or gap, Arises in, Document to change, If it is refused]
    instruction: |
      Undo needs deleted things to be kept, live availability needs pushed updates, and a saved draft needs storage.
      List each such cost with the simpler design to fall back on. Give a new capability no requirement id here.
  - id: tests
    title: What to try on real people
    required: true
    instruction: |
      The one to three assumptions that would hurt most if wrong. For each, a task to give someone, worded as their goal
      and without the labels on screen, and the behaviour that would make you change the design. Then the open
      questions. Say plainly whether any user has seen this design.
