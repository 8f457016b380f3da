import path from 'node:path';
import type { Diagnostic } from '../files/errors.js';
import { askGit } from '../files/git/run-git.js';
import { checkOverrides } from '../overrides/check/check-overrides.js';
import { CUSTOM } from '../project/layout.js';
import { packagesAt } from '../project/packages.js';

/** The mistakes in the overrides of a monorepo's packages, so that one `doctor` at the root covers them all. */
export async function checkPackages(root: string): Promise<Diagnostic[]> {
  const files = askGit(root, ['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--', `*/${CUSTOM}/*`]);
  const folders = (files ?? '').split('\0').flatMap((file) => file.slice(0, file.lastIndexOf(`/${CUSTOM}/`)) || []);
  const findings: Diagnostic[] = [];
  for (const folder of new Set(folders)) {
    const packages = packagesAt(root, path.join(root, folder));
    if (packages.length) findings.push(...(await checkOverrides(root, packages)));
  }
  return findings;
}
