/** Each asks `bmad completion --line` what may come next, and offers file names when the answer is empty. */
export const SHELL_SCRIPTS = {
  bash: `_bmad() {
  local IFS=$'\\n'
  COMPREPLY=($(bmad completion --line "\${COMP_LINE:0:COMP_POINT}" 2>/dev/null))
}
complete -o default -F _bmad bmad
`,
  zsh: `_bmad() {
  local found="$(bmad completion --line "\${words[1,CURRENT]}" 2>/dev/null)"
  if [[ -n $found ]]; then compadd -- "\${(@f)found}"; else _files; fi
}
compdef _bmad bmad
`,
  fish: `function __bmad
  set -l found (bmad completion --line (commandline -cp | string collect) 2>/dev/null)
  if set -q found[1]; printf '%s\\n' $found; else; __fish_complete_path (commandline -ct); end
end
complete -c bmad -f -a '(__bmad)'
`,
  powershell: `Register-ArgumentCompleter -Native -CommandName bmad -ScriptBlock {
  param($word, $command, $cursor)
  $length = $cursor - $command.Extent.StartOffset
  bmad completion --line $command.Extent.Text.PadRight($length).Substring(0, $length) 2>$null
}
`,
};
