template:
  id: e2e-report
  name: End-to-end test report
  version: 1
  output:
    format: markdown
    filename: e2e.md
    title: "End-to-end tests: {{subject}}"

variables:
  - name: subject
    required: true

sections:
  - id: journeys
    title: Journeys
    type: table
    columns: [Journey, Criterion or requirement, What its failure would cost]
    elicit: true
    instruction: The journeys chosen, the costliest first. Fill this before writing tests.
  - id: running
    title: How to run them
    instruction: The one command, what must be installed, the names of any settings, and which services are faked.
  - id: results
    title: Results
    type: table
    columns: [Test, File, Runs passed, How it was made to fail]
    instruction: A row for each test, from real runs. Write "not run" where that is so.
  - id: defects
    title: Defects found
    instruction: For each, the steps, what the requirement says, what happened, and the test that shows it. Or "None."
  - id: gaps
    title: Not covered
    type: bullet-list
    instruction: Journeys, browsers and real services left out, each with the reason and what covers it instead.
