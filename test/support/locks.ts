import { inLayerOrder } from '../../src/project/lock/lock-entries.js';

/** A lock from a few facts about each module, such as `{ core: { skills: ['a'] } }`. Hashes follow `resolved`. */
export function lockOf(modules, { skillFolders = ['.claude/skills'], ...fields } = {}) {
  const files = { '_bmad/scripts/bmad.cjs': 'runtime' };
  const records = Object.entries(modules).map(([code, { skills = [], exclude, ...rest }]) => {
    const hash = (name) => `${name}@${rest.resolved ?? 0}`;
    files[`_bmad/${code}/module.yaml`] = hash(code);
    for (const skill of skills) {
      files[`.opencode/commands/${skill}.md`] = hash(skill);
      for (const folder of skillFolders) files[`${folder}/${skill}/SKILL.md`] = hash(skill);
    }
    return {
      code,
      name: code,
      source: `github:acme/${code}`,
      skills,
      exclude: exclude?.length ? exclude : undefined,
      variables: [],
      agents: Object.fromEntries([...skills.slice(0, 1), `${code}-guest`].map((name) => [name, hash(name)])),
      helpRows: Object.fromEntries([...skills, '_meta'].map((name) => [`${code}|${name}|`, hash(name)])),
      ...rest,
    };
  });
  return {
    format: 2,
    bmad: '0.2.0',
    tools: ['claude-code'],
    skillFolders,
    exclude: records.flatMap(({ exclude }) => exclude ?? []).sort(),
    modules: inLayerOrder(new Map(records.map((record) => [record.code, record])), (record) => record.dependencies),
    teamView: Object.fromEntries(records.map(({ code }) => [code, { name: code }])),
    files,
    ...fields,
  };
}
