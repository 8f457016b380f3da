// Preloaded with --require. AT_CALL is JSON: { call, path, file, append }. Just before the first `fs[call]` with an
// argument that matches `path`, `append` is added to `file`, as a person's editor might do. With `log`, each such call
// is written to stderr instead.
const fs = require('node:fs');

const { call, path, file, append, log } = JSON.parse(process.env.AT_CALL);
const real = fs[call];
let isDone = false;

fs[call] = (...args) => {
  const named = args.map((arg) => (typeof arg === 'number' ? opened.get(arg) : arg));
  const match = named.find((arg) => typeof arg === 'string' && new RegExp(path).test(arg));
  if (match && log) fs.writeSync(2, `${call}: ${fs.readFileSync(match, 'utf8').split('\n')[0]}\n`);
  else if (match && !isDone) {
    isDone = true;
    fs.appendFileSync(file, append);
  }
  return real(...args);
};

const opened = new Map();
const open = fs.openSync;
fs.openSync = (...args) => {
  const descriptor = open(...args);
  opened.set(descriptor, args[0]);
  return descriptor;
};
