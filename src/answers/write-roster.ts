import { type Table, tableAt } from '../files/values.js';
import type { DeclaredModule, RosterEntry } from '../modules/module.js';
import type { LockedModule } from '../project/lock/lock.js';
import type { Answers } from './read-answer-files.js';
import { fingerprint } from './views.js';

export function agentTable(module: string, { team, name, title, icon, description }: RosterEntry): Table {
  return new Map(Object.entries({ module, team, name, title, icon, description }));
}

/**
 * Writes the `[agents.<skill>]` tables by the rule for files: an edited table stays until its source changes too.
 * Returns each module's record of them, and whether an edit had to give way.
 */
export function writeRoster(answers: Answers, modules: readonly DeclaredModule[], recorded: readonly LockedModule[]) {
  const present = tableAt(answers.team, ['agents']);
  const managed = recorded.filter(({ code }) =>
    modules.every(({ definition, roster }) => definition.code !== code || roster),
  );
  const written = new Map<string, string[]>();
  for (const [code, hash] of managed.flatMap(({ agents }) => Object.entries(agents)))
    written.set(code, [...(written.get(code) ?? []), hash]);
  const isEdited = (code: string) => present.has(code) && !written.get(code)?.includes(fingerprint(present.get(code)));

  const agents: Table = new Map();
  const records = new Map<string, Record<string, string>>();
  let losesEdit = false;
  for (const { definition, roster = [] } of modules) {
    const hashes = roster.map((agent): [string, string] => {
      const { code } = agent;
      const table = agentTable(definition.code, agent);
      const hash = fingerprint(table);
      const stays = isEdited(code) && (written.get(code)?.[0] ?? hash) === hash;
      losesEdit ||= isEdited(code) && !stays && fingerprint(present.get(code)) !== hash;
      agents.set(code, stays ? (present.get(code) as Table) : table);
      return [code, hash];
    });
    records.set(definition.code, Object.fromEntries(hashes));
  }
  for (const [code, table] of present) {
    if (agents.has(code)) continue;
    if (written.has(code)) losesEdit ||= isEdited(code);
    else agents.set(code, table);
  }
  answers.team.set('agents', agents);
  return { records, losesEdit };
}
