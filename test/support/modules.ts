import { sandbox, skillText } from './sandbox.js';

export const HELP_HEADER =
  'module,skill,display-name,menu-code,description,action,args,phase,preceded-by,followed-by,required,output-location,outputs';

export const helpLine = (module, skill, code = 'XX') =>
  `${module},${skill},${skill},${code},Does it,,,anytime,,,false,,`;

/** The files of a small module, under `modules/<code>/` unless `at` says otherwise. */
export function moduleFiles(code, { skills = [`${code}-a`, `${code}-b`], yaml = '', at = `modules/${code}/` } = {}) {
  const rows = skills.map((skill, index) => helpLine(`The ${code}`, skill, `X${index}`));
  return {
    [`${at}module.yaml`]: `code: ${code}\nname: The ${code}\n${yaml}\n`,
    [`${at}module-help.csv`]: `${[HELP_HEADER, ...rows].join('\n')}\n`,
    ...Object.fromEntries(skills.map((skill) => [`${at}${skill}/SKILL.md`, skillText(skill)])),
  };
}

/** A project with core and the local module `notes`, installed for Claude Code. */
export function projectWithNotes(options = {}, files = {}) {
  const project = sandbox({ ...moduleFiles('notes', options), ...files });
  project.ok('install --custom-source modules/notes --tools claude-code');
  return project;
}

/** Where this run saved the user's version of a file. */
export function backupOf(project, report, name) {
  return project.read(report.files.find(({ path }) => path === name).backup);
}

/** The files, outside local state, that hold `text`. */
export function filesHolding(project, text, folder = '') {
  return Object.entries(project.snapshot(folder)).flatMap(([file, bytes]) => (bytes.includes(text) ? file : []));
}
