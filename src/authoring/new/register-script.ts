import { readFileSync } from 'node:fs';
import path from 'node:path';
import { VERSION } from '../../files/package-info.js';

/** The build puts these files beside this code, in the package and in the project runtime alike. */
const readBuilt = (name: string): string => readFileSync(path.join(__dirname, name), 'utf8');

const LOADER = `const modules = {};
function load(name) {
  if (!Object.hasOwn(chunks, name)) return require(name);
  if (!modules[name]) {
    modules[name] = { exports: {} };
    chunks[name](modules[name], modules[name].exports, load);
  }
  return modules[name].exports;
}
load('./register.cjs');`;

/** Named as the other chunks ask for it. The start file, which is one of them, begins with a line for the shell. */
function asFunction(name: string): string {
  const specifier = name.startsWith('.') ? name : `./${name}`;
  return `'${specifier}'(module, exports, require) {\n${readBuilt(name).replace(/^#!.*\n/, '')}},`;
}

/**
 * The script that a setup skill carries. It travels alone in other people's modules, so it is one file. It is joined
 * from the chunks that are here already, which spares every project a second copy of them.
 */
export function registerScript(): string {
  const names: string[] = JSON.parse(readBuilt('register.json'));
  return [
    '#!/usr/bin/env node',
    `// Made by \`bmad new module\` ${VERSION}. Run it with --help. Licences are at the end.`,
    'const chunks = {',
    ...names.map(asFunction),
    '};',
    LOADER,
    `/*\n${readBuilt('LICENSES.txt').replaceAll('*/', '* /')}*/\n`,
  ].join('\n');
}
