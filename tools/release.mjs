// npm run release. Makes the two forms of a release from the build in dist/, and pushes nothing:
//
//   release/bmad-VERSION.tgz
//   the branch `release` and the tag vVERSION, whose commit holds the same files as the tarball
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import fs from 'fs-extra';
import { pack } from './pack.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version } = fs.readJsonSync('package.json');
const [branch, tag] = ['refs/heads/release', `refs/tags/v${version}`];

const git = (args, options) => execFileSync('git', args, { encoding: 'utf8', ...options }).trim();
const commitOf = (ref) => git(['for-each-ref', '--format=%(objectname)', ref]);

function stop(cause, nextStep) {
  console.error(`error: ${cause}\n  ${nextStep}`);
  process.exit(1);
}

/** Stores `folder` as a git tree. It uses an index of its own, so the checkout's stays as it is. */
function treeOf(folder) {
  const env = { ...process.env, GIT_INDEX_FILE: `${folder}.index` };
  const inFolder = [`--git-dir=${git(['rev-parse', '--absolute-git-dir'])}`, `--work-tree=${folder}`];
  // Locks hold the hashes of these files, so no checkout may change their line ends.
  fs.writeFileSync(path.join(folder, '.gitattributes'), '* -text\n');
  fs.removeSync(env.GIT_INDEX_FILE);
  git([...inFolder, 'add', '--force', '--all'], { cwd: folder, env });
  const tree = git([...inFolder, 'write-tree'], { cwd: folder, env });
  fs.removeSync(env.GIT_INDEX_FILE);
  return tree;
}

if (git(['status', '--porcelain']))
  stop(
    'the checkout has changes that are not committed',
    'Commit or stash them, so that the release matches a commit.',
  );

const staging = path.resolve('release', 'staging');
const { folder, tarball } = pack(staging);
const tree = treeOf(folder);
if (!commitOf(tag)) {
  // In a fresh clone, only the remote's branch knows the releases so far.
  const previous = commitOf(branch) || commitOf('refs/remotes/origin/release');
  const message = `Release ${version}\n\nBuilt from ${git(['rev-parse', 'HEAD'])}.`;
  const commit = git(['commit-tree', tree, ...(previous ? ['-p', previous] : []), '-m', message]);
  git(['update-ref', '--stdin'], { input: `update ${branch} ${commit}\ncreate ${tag} ${commit}\n` });
} else if (git(['rev-parse', `${tag}^{tree}`]) !== tree) {
  fs.removeSync(staging);
  stop(`v${version} was released with other files`, 'Raise the version in package.json, commit, and run this again.');
}
const kept = path.join('release', path.basename(tarball));
fs.moveSync(tarball, kept, { overwrite: true });
fs.removeSync(staging);
console.log(`Made ${kept}, the branch release and the tag v${version}. To publish them:

  git push origin release v${version}

Then attach the tarball to that tag's release page.`);
