// Decides which of esbuild's pieces share a file of dist/lib/.
import path from 'node:path';

/** The start file, as the other chunks see it. */
export const START = '../bmad.cjs';

/**
 * The commands whose start matters most, by the source files at which they begin. Each loads only the code that it
 * needs, from a few files.
 */
const HOT = {
  cli: /cli\/runtime-main/,
  activate: /commands\/activate\./,
  install: /cli\/package-main|commands\/(install|update|add)\./,
};

/** Other lazily loaded code that may share files. Whatever is not named here gets files of its own. */
const FAMILIES = {
  lookup: /commands\/(resolve|config|discover)\.|find-facts|discover-inputs/,
  documents: /commands\/doc\.|documents\//,
  authoring: /commands\/(lint|new)\./,
  tracking: /commands\/(next|sprint|coverage)\./,
  setup: /commands\/(init|register)\.|set-config|refresh-views/,
};

/** The same for code that only the package has. A server is asked only once all of this has loaded. */
const PACKAGE_FAMILIES = { git: /git\/fetch-git\./ };

function reachedFrom(start, outputs, { lazily }) {
  const reached = new Set([start]);
  for (const piece of reached) {
    for (const { path: next, external, kind } of outputs[piece].imports) {
      if (!external && (lazily || kind !== 'dynamic-import')) reached.add(next);
    }
  }
  return reached;
}

/** For each name in `table`, the pieces that its commands load at once. */
function needsOf(table, outputs) {
  return Object.entries(table).map(([name, pattern]) => {
    const starts = Object.keys(outputs).filter((piece) => pattern.test(outputs[piece].entryPoint ?? ''));
    return [name, new Set(starts.flatMap((start) => [...reachedFrom(start, outputs, { lazily: false })]))];
  });
}

/** A name that stays the same from one release to the next: that of the largest source file or package in the piece. */
function nameAfterContent({ entryPoint, inputs }) {
  const largest = Object.keys(inputs).sort((a, b) => inputs[b].bytesInOutput - inputs[a].bytesInOutput)[0];
  const file = entryPoint ?? largest ?? 'helpers';
  return /.*node_modules\/(?:@[^/]+\/)?([^/]+)/.exec(file)?.[1] ?? path.posix.parse(file).name.replace(/\W/g, '-');
}

/**
 * Returns the pieces of each chunk, and the chunks of the project runtime and of the register script.
 * A chunk is named after those who need it.
 * Whoever needs a piece also needs what it imports, so no two chunks import each other.
 */
export function assignChunks(outputs, entries) {
  const [hot, families, packageFamilies] = [HOT, FAMILIES, PACKAGE_FAMILIES].map((table) => needsOf(table, outputs));
  const pieceOf = (entry) => Object.keys(outputs).find((piece) => outputs[piece].entryPoint === entry);
  const allOf = (entry) => reachedFrom(pieceOf(entry), outputs, { lazily: true });
  const inStart = reachedFrom(pieceOf(entries.start), outputs, { lazily: false });
  const inRegister = allOf(entries.register);
  const inRuntime = new Set([...allOf(entries.start), ...allOf(entries.runtime), ...inRegister]);
  // The register script is joined from whole chunks, so they must hold nothing else.
  hot.push(['register', inRegister]);
  const chunks = new Map();

  function nameOf(piece) {
    const entry = Object.keys(entries).find((name) => entries[name] === outputs[piece].entryPoint);
    if (entry) return entry;
    const usersIn = (needs) => needs.filter(([, pieces]) => pieces.has(piece)).map(([name]) => name);
    const hotUsers = usersIn(hot);
    if (hotUsers.includes('cli')) return inRegister.has(piece) ? 'for-all' : 'cli';
    if (hotUsers.length > 0) return inRuntime.has(piece) ? `for-${hotUsers.join('-')}` : 'installer';
    const users = usersIn(inRuntime.has(piece) ? families : packageFamilies);
    if (users.length > 0) return `for-${users.join('-')}`;
    let name = `only-${nameAfterContent(outputs[piece])}`;
    while (chunks.has(`${name}.cjs`)) name += '_';
    return name;
  }

  for (const piece of Object.keys(outputs)) {
    const chunk = inStart.has(piece) ? START : `${nameOf(piece)}.cjs`;
    chunks.set(chunk, [...(chunks.get(chunk) ?? []), piece]);
  }
  const chunksOf = (pieces) =>
    [...chunks.keys()].filter((chunk) => chunks.get(chunk).some((piece) => pieces.has(piece))).sort();
  return {
    chunks,
    runtimeChunks: chunksOf(inRuntime).filter((chunk) => chunk !== START),
    registerChunks: chunksOf(inRegister),
  };
}
