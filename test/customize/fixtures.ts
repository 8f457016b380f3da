import { sandbox, skillText } from '../support/sandbox.js';

export const AGENT = `[agent]
name = "John"
title = "Product Manager"
icon = "📋"
role = "Plans the product."
principles = ["Ask why.", "Ship small."]
persistent_facts = []
activation_steps_prepend = []
activation_steps_append = []

[[agent.menu]]
code = "CP"
description = "Create a PRD"
skill = "prd"

[[agent.menu]]
code = "EX"
description = "Explain"
prompt = "Explain it."
`;

export const WORKFLOW = `[workflow]
persistent_facts = []
on_complete = ""
max_depth = 2
strict = false
`;

export const TEAM = '_bmad/custom/pm.toml';
export const USER = '_bmad/custom/pm.user.toml';
export const HOME = `${process.platform === 'win32' ? 'AppData/Roaming' : '.config'}/bmad/custom/pm.user.toml`;

export const skillFiles = (folder) => ({
  [`${folder}/pm/SKILL.md`]: skillText('pm'),
  [`${folder}/pm/customize.toml`]: AGENT,
  [`${folder}/prd/SKILL.md`]: skillText('prd'),
  [`${folder}/prd/customize.toml`]: WORKFLOW,
});

/** A project with the agent `pm` and the workflow `prd`, laid out without the installer. */
export const projectWith = (files = {}) =>
  sandbox({ '_bmad/custom/.gitignore': '*.user.toml\n', ...skillFiles('.claude/skills'), ...files });

/** Output as it reads on every system. */
export const slashes = (output) => output.replaceAll('\\', '/');
