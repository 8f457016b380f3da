// Preloaded by the build into real runs of the command. As a run ends, it saves the bytecode of all that it compiled.
const fs = require('node:fs');
const path = require('node:path');

process.on('exit', () => {
  for (const [file, script] of require('../dist/lib/load-compiled.cjs').scripts) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, script.createCachedData());
  }
});
