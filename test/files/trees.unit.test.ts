import fs from 'node:fs';
import { expect, test } from 'vitest';
import { copyTree, moveTree, removeTree } from '../../src/files/trees.js';
import { sandbox } from '../support/sandbox.js';

test.each(['plain', '技能 é'])(
  'a tree named %s is copied, moved and removed, and its links are not followed',
  (name) => {
    const project = sandbox({ [`${name}/deep/a.md`]: 'a', 'outside/kept.md': 'kept' });
    fs.symlinkSync(project.path('outside'), project.path(`${name}/link`), 'junction');
    copyTree(project.path(`${name}/deep`), project.path(`${name}/copy`));
    moveTree(project.path(name), project.path(`new/${name}`));
    expect(project.read(`new/${name}/copy/a.md`)).toBe('a');
    removeTree(project.path(`new/${name}`));
    removeTree(project.path('missing'));
    expect(fs.readdirSync(project.path('new'))).toEqual([]);
    expect(project.read('outside/kept.md')).toBe('kept');
  },
);
