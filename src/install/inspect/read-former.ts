import { type Content, hashFile } from '../../files/content.js';
import { BmadError, ignoreWarnings } from '../../files/errors.js';
import { isFile } from '../../files/probe.js';
import type { Files, Skill } from '../../modules/module.js';
import { copiesOf, fileIn } from '../../project/lock/copies.js';
import type { Lock, LockedModule } from '../../project/lock/lock.js';
import { locate } from '../../project/place.js';
import { takeSnapshot } from '../../project/snapshot.js';
import { SourcePool } from '../../sources/source-pool.js';
import { skillFilesFor } from '../../targets/skill-files.js';
import { toolsIn } from '../../targets/tools.js';
import { readLocked } from '../gather/read-locked.js';
import { renderContext } from '../gather/render/render-install.js';
import { renderModule } from '../gather/render/render-module.js';
import { fromLock, partsOf } from '../gather/selection.js';

type Versions = Record<'source' | 'rendered', Skill[]>;

/** Finds the skills as a lock has them: in an unedited copy, and else in their source's history. */
export class FormerSkills {
  private readonly pool: SourcePool;
  private readonly modules = new Map<LockedModule, Promise<Versions | undefined>>();

  constructor(
    private readonly lock: Lock,
    { place, listener }: SourcePool,
  ) {
    // What was odd in an earlier version is no news.
    this.pool = new SourcePool(place, { ...listener, warn: ignoreWarnings });
  }

  private async readModule(recorded: LockedModule): Promise<Versions | undefined> {
    const { lock, pool } = this;
    try {
      const assembly = await readLocked(recorded, lock, pool);
      const [source] = assembly.modules;
      if (!source || source.held) return undefined;
      const input = { snapshot: takeSnapshot(pool.place), records: { lock }, skillFolders: lock.skillFolders };
      const context = renderContext({ ...input, tools: toolsIn(lock), options: { force: true } }, assembly);
      return { source: source.skills, rendered: renderModule(source, recorded, context).module.skills };
    } catch (error) {
      if (error instanceof BmadError && error.code !== 'cancelled') return undefined;
      throw error;
    }
  }

  private moduleOf(skill: string): LockedModule | undefined {
    return this.lock.modules.find(({ skills }) => skills.includes(skill));
  }

  private async filesOf(skill: string, version: keyof Versions): Promise<Files | undefined> {
    const recorded = this.moduleOf(skill);
    if (!recorded) return undefined;
    if (!this.modules.has(recorded)) this.modules.set(recorded, this.readModule(recorded));
    const found = (await this.modules.get(recorded))?.[version].find(({ name }) => name === skill);
    return found && skillFilesFor(found, copiesOf(this.lock, skill)[0]?.folder ?? '');
  }

  async file(skill: string, file: string): Promise<Content | undefined> {
    const names = copiesOf(this.lock, skill).map((copy) => fileIn(copy, file));
    const hash = this.lock.files[names[0] ?? ''];
    for (const from of names.map((name) => locate(this.pool.place, name))) {
      const hashes = isFile(from) ? hashFile(from) : undefined;
      if (hashes && hashes.hash === hash) return { ...hashes, from, executable: false };
    }
    for (const version of ['rendered', 'source'] as const) {
      const content = (await this.filesOf(skill, version))?.get(file);
      if (content?.hash === hash) return content;
    }
    return undefined;
  }

  /** A folder and the bundled library are only ever as they are now. */
  async source(skill: string): Promise<Files | undefined> {
    const recorded = this.moduleOf(skill);
    const parts = recorded ? partsOf(fromLock(recorded, this.pool.place.root)) : [];
    const hasHistory = parts.every(({ source }) => source?.fetchRevision && !source.localPath);
    return hasHistory ? this.filesOf(skill, 'source') : undefined;
  }
}
