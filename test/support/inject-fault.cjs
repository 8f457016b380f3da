// Preloaded with --require. FAULT is "<kind> <n>": the nth call that changes the disk crashes the process or fails.
// With "renames" for n, each rename fails at its first try. With "count 0" it prints the number of such calls instead.
const fs = require('node:fs');

const [kind, at] = process.env.FAULT.split(' ');
const NEEDS_SPACE = ['openSync', 'writeFileSync', 'mkdirSync', 'linkSync', 'copyFileSync', 'cpSync', 'fsyncSync'];
const OTHERS = ['renameSync', 'unlinkSync', 'rmSync', 'rmdirSync', 'chmodSync'];
let calls = 0;
let depth = 0;

const refused = new Set();

function strikesRename([from, to]) {
  if (kind === 'EXDEV') return from.includes('.state') !== to.includes('.state');
  return !refused.has(to) && refused.add(to);
}

function strikes(name, args) {
  calls += 1;
  if (at === 'renames') return name === 'renameSync' && strikesRename(args);
  // A full disk stays full, and a lost permission may stay lost. Other faults strike once.
  if (kind === 'ENOSPC') return calls >= Number(at) && NEEDS_SPACE.includes(name);
  return kind === 'EROFS' ? calls >= Number(at) : calls === Number(at);
}

for (const name of [...NEEDS_SPACE, ...OTHERS]) {
  const real = fs[name];
  fs[name] = (...args) => {
    const reads = name === 'openSync' && (args[1] ?? 'r') === 'r';
    const needsNothing = name === 'mkdirSync' && fs.existsSync(args[0]);
    depth += 1;
    try {
      if (depth > 1 || reads || needsNothing || !strikes(name, args)) return real(...args);
      if (name === 'writeFileSync' && ['SIGKILL', 'ENOSPC'].includes(kind))
        real(args[0], args[1].slice(0, args[1].length / 2));
      if (!kind.startsWith('SIG'))
        throw Object.assign(new Error(kind), {
          code: kind,
          syscall: name,
          path: typeof args[0] === 'string' ? args[0] : undefined,
        });
      process.kill(process.pid, kind);
      return real(...args);
    } finally {
      depth -= 1;
    }
  };
}

if (kind === 'count') process.on('exit', () => fs.writeSync(2, `writes: ${calls}\n`));
