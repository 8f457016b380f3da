# The five variables that every skill may count on (user_name, communication_language, document_output_language,
# project_name and output_folder) are built into the installer.
code: core
name: Core
description: Help, customization and the tools that every module shares
header: Settings for all modules
subheader: Your name and the language you talk in stay out of git. The other answers are the team's.
global: true
default_selected: true

directories:
  - "{output_folder}"
