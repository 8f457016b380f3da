#!/usr/bin/env node
// The command of a checkout. A release has no need of this file, and names dist/bmad.cjs itself.
const { existsSync } = require('node:fs');
const path = require('node:path');

const checkout = path.dirname(__dirname);
const program = path.join(checkout, 'dist', 'bmad.cjs');

if (existsSync(program)) {
  require(program).start();
} else if (checkout.split(path.sep).includes('node_modules')) {
  console.error(`error: this copy of bmad was installed from its source, and the package manager did not build it
  Install a release, which needs no build: a tarball, or the git URL with #release at its end.`);
  process.exitCode = 1;
} else {
  console.error(`error: this checkout of bmad has not been built\n  Run \`npm ci\` in ${checkout}, which builds it.`);
  process.exitCode = 1;
}
