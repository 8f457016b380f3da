// Compiling is a quarter of the time of an install, so the build keeps V8's bytecode beside the chunks. It fits only
// the Node that made it. Any other finds no file, or V8 rejects it, and the chunk is compiled as usual.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const loaded = new Map<string, { exports: object }>();

/** For the build: each chunk that this run loaded, by the file in which its bytecode belongs. */
export const scripts = new Map<string, Script>();

function readBytecode(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

function load(name: string): unknown {
  if (!name.startsWith('./')) return module.require(name);
  const known = loaded.get(name);
  if (known) return known.exports;
  const bytecode = join(__dirname, `../bytecode/${process.version}-${process.platform}-${process.arch}`, `${name}.bin`);
  const source = `(function (module, exports, require, __dirname) {${readFileSync(join(__dirname, name), 'utf8')}\n})`;
  // The name goes into the bytecode, so it holds no path of the machine that builds.
  const script = new Script(source, { filename: join('bmad/dist/lib', name), cachedData: readBytecode(bytecode) });
  const chunk = { exports: {} };
  scripts.set(bytecode, script);
  loaded.set(name, chunk);
  script.runInThisContext()(chunk, chunk.exports, load, __dirname);
  return chunk.exports;
}

load('./package.cjs');
