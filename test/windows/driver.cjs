// Runs inside Wine, where Node cannot use the pipes of Linux. It takes jobs from a folder, runs each with pipes of
// Wine's own, and writes the outcome beside the job. It ends when the folder is gone.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const queue = process.argv[2];
const [jobFile, draft, outcomeFile] = ['job.json', 'draft', 'outcome.json'].map((name) => path.join(queue, name));

function run({ args, cwd, env, hold }) {
  const held = hold && fs.openSync(path.join(cwd, hold.file), hold.flags);
  try {
    const options = { cwd, env: { ...process.env, ...env }, encoding: 'utf8', maxBuffer: Infinity };
    const { status, stdout, stderr, error } = spawnSync(process.execPath, args, options);
    return { code: status, stdout, stderr, fault: error?.message };
  } finally {
    if (hold) fs.closeSync(held);
  }
}

while (fs.existsSync(queue)) {
  if (fs.existsSync(jobFile)) {
    const job = JSON.parse(fs.readFileSync(jobFile, 'utf8'));
    fs.unlinkSync(jobFile);
    fs.writeFileSync(draft, JSON.stringify(run(job)));
    fs.renameSync(draft, outcomeFile);
  }
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25);
}
