// npm run bench [-- row...]. With no row named, it runs all that have a mark. docs/contributing.md gives the method.
import os from 'node:os';
import { activate } from './bench/activate.mjs';
import { context } from './bench/context.mjs';
import { largeSkill } from './bench/large-skill.mjs';
import { limits } from './bench/limits.mjs';
import { emptyScratch, table } from './bench/measure.mjs';
import { freshInstall, idleUpdate, resolve } from './bench/peers.mjs';
import { largeProject, manySkills } from './bench/scale.mjs';
import { size } from './bench/size.mjs';
import { baseline, largeRepository, tenSources } from './bench/sources.mjs';

const ROWS = {
  install: freshInstall,
  update: idleUpdate,
  activate,
  resolve,
  size,
  context,
  'many-skills': manySkills,
  'large-skill': largeSkill,
  'ten-sources': tenSources,
  'large-repository': largeRepository,
  baseline,
};

/** These only show that nothing breaks down, and take minutes. */
const ON_REQUEST = { 'large-project': largeProject, limits };
const ALL = { ...ROWS, ...ON_REQUEST };

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ROWS);
const unknown = chosen.find((name) => !Object.hasOwn(ALL, name));
if (unknown) {
  console.error(`The benchmark has no row "${unknown}". Its rows are: ${Object.keys(ALL).join(', ')}.`);
  process.exit(2);
}
console.log(
  `Node ${process.version}, ${os.type()} ${os.arch()}, ${os.availableParallelism()} cores (${os.cpus()[0]?.model}). Medians, and peak memory.`,
);
for (const name of chosen) {
  await ALL[name]();
  emptyScratch();
}
console.log(`\n${table()}\n\nThe run took ${Math.round(process.uptime())} s.`);
