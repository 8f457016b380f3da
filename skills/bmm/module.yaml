code: bmm
name: Method
description: Six agents and their workflows, from an idea to reviewed code
header: Settings for planning and building
subheader: Where documents go, and how much the agents explain.
default_selected: true

user_skill_level:
  prompt: How much should agents explain as they work?
  scope: user
  default: intermediate
  single-select:
    - value: beginner
      label: Beginner - explain terms and the reason for each step
    - value: intermediate
      label: Intermediate - explain the choices that matter
    - value: expert
      label: Expert - give conclusions and trade-offs only

planning_artifacts:
  prompt: Which folder should hold briefs, requirements, designs and epics?
  default: "{output_folder}/planning-artifacts"
  result: "{project-root}/{value}"

implementation_artifacts:
  prompt: Which folder should hold the sprint status, stories and reviews?
  default: "{output_folder}/implementation-artifacts"
  result: "{project-root}/{value}"

project_knowledge:
  prompt: Which folder holds the project's lasting documentation?
  default: docs
  result: "{project-root}/{value}"

directories:
  - "{planning_artifacts}"
  - "{implementation_artifacts}"
  - "{project_knowledge}"
