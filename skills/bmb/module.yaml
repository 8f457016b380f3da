code: bmb
name: Builder
description: Three builders that turn an idea into your own agent, workflow or module
header: Settings for building skills
subheader: Where the skills that you build are kept.
default_selected: false
module_greeting: Ask for bmad-workflow-builder to build a skill, or bmad-module-builder to plan several.

builder_output_folder:
  prompt: Which folder should hold the source of the skills that you build?
  default: skills
  result: "{project-root}/{value}"
