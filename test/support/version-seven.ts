import { skillText } from './sandbox.js';

export const REPOSITORY = 'https://github.com/acme/method';
const sourceOf = (code) => `github:acme/method/skills/${code}`;

/** A bmod in the layout of BMAD-METHOD 7. Each member is `[its SKILL.md's body, more lines for its bmod.toml]`. */
export function bmodFiles(code, members, { record = '', version = '7.0.0', at = `skills/${code}/` } = {}) {
  const names = JSON.stringify(Object.keys(members));
  return {
    [`${at}bmod-${code}/SKILL.md`]: skillText(`bmod-${code}`, 'A record. Never run it.'),
    [`${at}bmod-${code}/bmod.toml`]: `[bmod]\ncode = "${code}"\nversion = "${version}"\nupdate_source = "${sourceOf(code)}"\nskills = ${names}\n${record}\n`,
    ...Object.fromEntries(
      Object.entries(members).flatMap(([name, [body, lines = '']]) => [
        [`${at}${name}/SKILL.md`, skillText(name, body)],
        [`${at}${name}/bmod.toml`, `[skill]\nbmod = "bmod-${code}"\nsource = "${sourceOf(code)}"\n${lines}\n`],
      ]),
    ),
  };
}

const question = (key, fallback, scope = 'team') =>
  `[[bmod.config_questions]]\nkey = "${key}"\nprompt = "?"\ndefault = "${fallback}"\nscope = "${scope}"\n`;

export const VERSION_SEVEN = {
  ...bmodFiles(
    'core-tools',
    { bmad: ['Help.'], 'bmad-brainstorming': ['`uv run {project-root}/_bmad/scripts/resolve_config.py`'] },
    { record: 'required_skills = ["bmad"]\npre_install_message = "Needs uv."\npost_install_message = "Ready."' },
  ),
  'skills/core-tools/bmad/scripts/setup.py': '# setup\n',
  'skills/core-tools/bmad/scripts/resolve_config.py': '# their resolver\n',
  'skills/core-tools/bmad/scripts/roster.py': '# roster\n',
  'skills/core-tools/bmad/scripts/tests/test_roster.py': '# test\n',
  ...bmodFiles(
    'method',
    {
      'bmad-build': ['`uv run {project-root}/_bmad/scripts/roster.py`'],
      'bmad-ticket': ['`uv run {project-root}/_bmad/method/scripts/tickets.py`', 'scripts = ["scripts/tickets.py"]'],
    },
    {
      record: [
        `required_skills = [{ skill = "bmad", version = "7.0.0", source = "${sourceOf('core-tools')}" }]`,
        question('name', '{directory_name}'),
        question('tracker.url', 'none'),
        question('tracker.login', 'guest', 'user'),
      ].join('\n'),
    },
  ),
  'skills/method/bmod-method/roster.toml':
    '[[members]]\ncode = "dev"\nskill = "bmad-build"\nname = "Dev"\n[[members]]\ncode = "guest"\nname = "Guest"\n',
  'skills/method/bmad-ticket/scripts/tickets.py': '# tickets\n',
};

/** Makes a git repository that git reads in place of `address`, for every command with this HOME. */
export function serve(project, address, files) {
  const repository = project.at(`../hosted/${address.split('/').slice(-2).join('/')}`).write(files);
  repository.commit();
  for (const spelling of [`${address}.git`, address])
    project.git(['config', '--global', '--add', `url.${repository.url}.insteadOf`, spelling]);
  return repository;
}
