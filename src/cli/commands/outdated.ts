import type { Command } from 'commander';
import type { Foreseen } from '../../customize/foresee-stranded.js';
import { foreseeStranded } from '../../customize/foresee-stranded.js';
import { sha256 } from '../../files/content.js';
import { listOutdated, type SourceState } from '../../install/inspect/list-outdated.js';
import { PROJECT_FILE } from '../../project/layout.js';
import { layerText } from '../../project/lock/layer-of.js';
import { notInstalled, readAllRecords } from '../../project/records.js';
import { SourcePool } from '../../sources/source-pool.js';
import { converse } from '../conversation.js';
import { addPlaceOptions, type PlaceFlags, placeOf } from '../options/change-options.js';
import { addExamples } from '../options/options.js';
import { aimed, formatDiagnostic, print, printError, printJson, printTable } from '../output.js';

const STATUS_TEXT = { current: '', outdated: 'outdated', 'held-back': 'held back', unknown: 'unknown' };

function short(name: string | null): string {
  // A site has a digest for each skill.
  if (name?.includes('=sha256:')) return sha256(name).slice(0, 7);
  return name?.replace(/^([0-9a-f]{7})[0-9a-f]{33,}$|^(sha\d+-.{7}).*/, '$1$2') ?? '-';
}

function printStates(states: SourceState[], { held, stranded }: Foreseen): void {
  // A baseline is held as a whole, and none of its modules is named.
  const strands = ({ modules, status }: Pick<SourceState, 'modules' | 'status'>) =>
    modules.length
      ? modules.some((code) => held.includes(code))
      : status === 'outdated' && stranded.length > 0 && !held.length;
  const hasLayers = states.some(({ layer }) => layer !== 'team');
  const rows = states.map(({ source, modules, current, wanted, latest, status, ...layer }) => [
    source,
    modules.length > 3 ? `${modules[0]} and ${modules.length - 1} more` : modules.join(', ') || '(baseline)',
    ...(hasLayers ? [layerText(layer)] : []),
    ...[current, wanted, latest].map(short),
    (status === 'outdated' && current === null ? 'changed' : STATUS_TEXT[status]) +
      (strands({ modules, status }) ? ', would strand an override' : ''),
  ]);
  printTable([['Source', 'Modules', ...(hasLayers ? ['Layer'] : []), 'Current', 'Wanted', 'Latest', ''], ...rows]);
  const steps = states.flatMap(({ source, modules, latest, resolved, baseline }) => {
    const isPast = resolved.latest !== resolved.wanted;
    if (isPast && baseline) return `The baseline ${baseline} decides the version of ${source}.`;
    if (isPast && !modules.length)
      return `To move past the pin or range of ${source}, change it in \`extends\` of ${PROJECT_FILE}.`;
    const pins = modules.map((code) => `--pin ${code}=${latest}`).join(' ');
    return isPast ? `\`bmad update ${pins}\` moves past the pin or range.` : [];
  });
  if (states.some(({ status }) => status === 'outdated'))
    steps.unshift('`bmad update` installs what is wanted. Add --dry-run to review it first.');
  if (stranded.length)
    steps.push('On a terminal it asks what becomes of a stranded override. Otherwise it holds that module.');
  if (states.every(({ status }) => status === 'current')) steps.push('Everything is up to date.');
  if (steps.length) print(aimed(`\n${steps.join('\n')}`));
}

function outdated(flags: PlaceFlags): Promise<void> {
  const place = placeOf(flags, { writes: false });
  return converse(async (conversation) => {
    const { lock } = readAllRecords(place, conversation.warn);
    if (!lock) throw notInstalled(place);
    const pool = new SourcePool(place, conversation);
    const sources = await listOutdated(lock, pool);
    const foreseen = await conversation.quietly(() => foreseeStranded(lock, sources, pool));
    conversation.flush();
    if (flags.json)
      printJson({
        root: place.root,
        outdated: sources.some(({ status }) => status === 'outdated'),
        sources,
        ...foreseen,
      });
    else printStates(sources, foreseen);
    for (const loss of flags.json ? [] : foreseen.stranded)
      printError(formatDiagnostic('warning', { ...loss, message: `after an update, ${loss.message}` }));
    for (const error of sources.flatMap((state) => state.error ?? [])) {
      printError(formatDiagnostic('error', error));
      process.exitCode = 1;
    }
  });
}

export function define(command: Command): void {
  addPlaceOptions(command).option('--json', 'report as JSON').action(outdated);
  addExamples(command, 'bmad outdated', 'bmad outdated --json');
}
