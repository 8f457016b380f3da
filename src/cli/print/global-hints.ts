const COMMAND =
  /`bmad (?:add|customize|diff|doctor|install|list|outdated|remove|rollback|status|uninstall|update)(?: [^`]*)?(?=`)/g;

/** A command that has one of these says itself where it works, or works nowhere. */
const NEEDS_NO_FLAG = / --(global|use-global|directory|project-root|list-tools|help)\b/;

/** Adds `--global` to each quoted command that would otherwise go to a project. */
export const withGlobalFlag = (text: string): string =>
  text.replace(COMMAND, (command) => (NEEDS_NO_FLAG.test(command) ? command : `${command} --global`));
