/** What each code of a finding means, by topic, as `bmad doctor --codes` prints it. */
export const FINDING_CODES: Record<string, Record<string, string>> = {
  'The install': {
    'file-missing': 'An installed file is gone. --fix restores it.',
    'file-outdated':
      "An installed file is older than the lock says, as after a pull. --fix installs the lock's version.",
    'entry-missing': "A plugin's entry in a tool's settings is gone. --fix restores it.",
    'entry-edited': "A plugin's entry in a tool's settings has a hand edit.",
    'run-refused': 'The policy forbids a hook or a server that is installed.',
    'file-edited': 'An installed file has a hand edit.',
    'manifest-stale': 'A manifest in `_bmad/_config/` is missing, or does not match the lock. --fix writes it again.',
    'project-file-changed': '`_bmad/bmad.toml` or `bmad.user.toml` was edited, and `bmad install` has not run since.',
    'lock-missing': 'The lock was deleted. --fix writes it again.',
    'run-unfinished': 'A run was cut off, or is still under way. --fix waits for it, or takes it back.',
    'not-installed': 'There is no record of an install, as in a project that another installer set up.',
    'link-broken': 'A linked skill is no longer in its folder.',
    'source-changed': 'A local source has changed since it was installed.',
    'lock-behind': 'The source no longer gives what the lock says, so --fix cannot restore from it. Run `bmad update`.',
    'hidden-text': 'A skill or an override holds text that an agent reads and a person cannot see.',
  },
  'Configuration and git': {
    'answer-missing': "`_bmad/config.toml` lacks the answer to a module's question. --fix fills in the default.",
    'view-stale': 'A view is missing, or behind the configuration. --fix writes it again.',
    'view-edited': 'A view holds an edit that is not an answer yet. --fix makes it an answer.',
    'view-missing':
      'A skill loads a view that git ignores, and this clone lacks it. Run `bmad install --yes`, or use --commit-views.',
    'bad-policy': 'The policy has a misspelt or misplaced key, or a wrong value.',
    'unknown-rule': 'The policy has a rule that this release does not know, and so does not enforce.',
    'ignore-incomplete':
      'A `.gitignore` under `_bmad/` is missing, or lets personal files through. --fix adds the lines.',
    'installed-file-tracked': 'Git tracks installed files, though the project file has `gitignore = true`.',
    'personal-file-tracked': 'Git tracks a personal or local file.',
    'team-file-ignored': "Git ignores one of the team's overrides or answer files, while the lock is shared.",
    'two-locks':
      "Git ignores bmad's lock, so `skills-lock.json` was kept for the team, and both claim the same skills.",
    'git-refuses': 'Git will not read the repository, for example because of its `safe.directory` setting.',
  },
  'What skills need': {
    'program-missing':
      'A skill runs a Python script, or one that was written for bmad or `bmad-method` calls `uv`, and this machine lacks that program.',
    'script-missing': 'A skill calls a script under `_bmad/` that the project lacks.',
    'old-instructions': "The `BMAD:START` block in Copilot's instructions names files that are gone.",
  },
  'Overrides that are not applied': {
    'override-not-applied':
      'A [skill] override has changed since it was applied: run `bmad install`. Or bmad did not install that skill, and so cannot change it.',
    'skill-hidden': 'A customized skill is in `~/.claude/skills` too, and Claude Code loads that copy.',
    'skill-doubled': 'A customized skill is in `~/.agents/skills` too, and Codex lists both copies.',
    'override-stranded': 'The skill is installed without an item that no longer fits.',
    'override-covered':
      'An item fits, and then another one writes over its text, or it ends up outside its section or in a code block that is never closed.',
    'bad-applies-to': 'A file in `_shared/` has no `applies_to`, or one that is not a list of patterns.',
    'pattern-matches-nothing': 'A pattern in `applies_to` names no installed skill.',
    'personal-not-applied': 'A personal override is for a copy that git does not ignore.',
    'rename-pending':
      'A teammate has renamed a skill, and your personal override still has the old name. Run `bmad install`.',
    'layer-not-rendered':
      "A skill uses `bmad-method`'s `render_skill.py`, or the resolvers of BMAD-METHOD 7. Those read only the team and user layers in this checkout, and this override is elsewhere.",
  },
  'Mistakes in overrides': {
    'unread-override':
      'Nothing reads the file. Its name is misspelt or ends in `.txt`, it is in a subfolder or in `customs/`, or its skill is gone. Or it sets values of a skill that has no `customize.toml`.',
    'misspelt-key': 'A key or a table is nearly a real one, such as `principals` or `[agnet]`.',
    'wrong-table':
      'Keys are in a table that the skill does not read, such as `[agent]` for a workflow, or a table named after the skill.',
    'no-table-header': 'A key has no header, such as `[agent]`, above it.',
    'misplaced-key':
      'A key is in the wrong place. Usually it stands below a later header, such as `[[agent.menu]]`, and so belongs to that table.',
    'not-an-array': 'A single value stands where an array or a table belongs. It would replace all of it.',
    'not-a-table': 'A single value stands where an array or a table belongs. It would replace all of it.',
    'quoted-boolean': '`"false"` in quotes is text. Write `false`.',
    'empty-array': '`[]` clears nothing, because an override adds to an array.',
    'item-without-key':
      'An item has no `code` or `id`. All items of that array are then appended, and none replaces another.',
    'duplicate-item': 'Two items have the same `code` or `id`, or ones that differ only in case.',
    'repeated-item': 'An array item repeats one of the defaults, so the skill gets it twice.',
    'full-copy':
      'The override repeats over half of the defaults. That doubles their arrays, and hides later changes to their values. `bmad customize SKILL --trim` removes the repeats.',
    'menu-action': 'A menu item has both `skill` and `prompt`, or neither.',
    'menu-hidden': "A menu item's `hidden` is neither `true` nor `false`.",
    'menu-skill-missing': 'A menu item names a skill that is not installed.',
    'fixed-identity':
      "The override sets `agent.name` or `agent.title`. They merge, but the agent's identity is fixed in its `SKILL.md`.",
    'fixed-name': "The override sets the `name` in a skill's front matter, which takes `--rename`.",
    'fact-matches-nothing': 'A `file:` fact matches no file.',
    'fact-outside-project':
      "A team's or a module's fact names a file outside the project. Only personal layers may do that.",
    'unknown-key': '`[skill]` has no such key.',
    'bad-skill-item':
      'An item of `[skill]`, such as a `replace` or a `section`, lacks a key or has a value of the wrong type.',
  },
  'Files that cannot be read': {
    'bad-toml': 'The file does not parse.',
    'bad-yaml': 'The file does not parse.',
    'bad-json': 'The file does not parse.',
    'bad-csv': 'The file does not parse.',
    'merge-conflict': "It holds git's conflict markers. For bmad's own files, run `bmad install`.",
    'bad-lock': 'The lock, or the record of a registered module, is damaged.',
    'bad-registration': 'The lock, or the record of a registered module, is damaged.',
    'bad-config': 'A file of answers does not have the expected tables.',
    'newer-format': 'A later release of bmad wrote it, in a format that this one cannot read.',
    'not-utf8': 'It is in another encoding, so some letters may be read wrongly.',
    'not-text': 'It is binary.',
    'not-a-file': 'It is a folder or a device.',
    'file-too-large': 'It is over the size limit.',
  },
};
