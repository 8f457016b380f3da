const isBoolean = (cell = ''): boolean => /^(true|false)$/i.test(cell);
const looksLikeArguments = (cell = ''): boolean => /^[-[{<]/.test(cell);

/** Pads or trims `cells` to `size`, if that can be done without choosing between two places for a value. */
function fit(cells: string[], size: number): string[] | undefined {
  const filled = cells.filter(Boolean);
  if (cells.length < size) return filled.length ? undefined : Array(size).fill('');
  const fitted = [...cells];
  while (fitted.length > size && fitted.includes('')) fitted.splice(fitted.lastIndexOf(''), 1);
  return fitted.length === size ? fitted : undefined;
}

/** The cells from `description` to `args`. Arguments show by their brackets, and a split sentence by its spaces. */
function fitDescriptionToArguments([description = '', ...rest]: string[]): string[] | undefined {
  const filled = rest.filter(Boolean);
  if (filled.length === 1 && looksLikeArguments(filled[0])) return [description, '', ...filled];
  if (rest.length < 2) return [description, rest[0] ?? '', ''];
  const overflow = rest.slice(0, -2);
  if (rest.length > 2 && overflow.every(Boolean) && (/\s/.test(overflow.join('')) || !rest.slice(-2).includes(''))) {
    return [[description, ...overflow].join(', '), ...rest.slice(-2)];
  }
  const fitted = fit(rest, 2);
  return fitted && [description, ...fitted];
}

/** The oldest header's cells from `name` to `command`. Each of the last three has a look of its own. */
function fitNameToCommand([name = '', code = '', ...rest]: string[]): string[] | undefined {
  const fitted = [name, code, '', '', ''];
  if (!/^[\w-]{1,4}$/.test(code) || /^\d+$/.test(code)) return undefined;
  for (const cell of rest.filter(Boolean)) {
    const at = /^\d+$/.test(cell) ? 2 : /[/\\]|\.\w+$|^skill:/.test(cell) ? 3 : 4;
    if (fitted[at] || /\s/.test(cell)) return undefined;
    fitted[at] = cell;
  }
  return fitted;
}

/** Why a row that could not be mended is out of line. */
export function describeShift(cells: string[], columns: string[]): string {
  // A comma at the end of each line gives a row that lacks a cell as many cells as there are columns.
  if (cells.length !== columns.length) return `this row has ${cells.length} cells under ${columns.length} columns`;
  const shift = cells.findIndex(isBoolean) - columns.indexOf('required');
  return `this row ${shift < 0 ? 'lacks a cell' : 'has a cell too many'} before its "required" cell`;
}

/** Whether a row's cells stand under their columns. Cells may be left off the end. */
export function isAligned(cells: string[], columns: string[]): boolean {
  if (cells.slice(columns.length).some(Boolean)) return false;
  const at = columns.indexOf('required');
  return at === -1 || isBoolean(cells[at]) || (cells.length === columns.length && !cells.some(isBoolean));
}

/**
 * Mends a row with a cell too few or too many. Its phase and its `required` cell are the two fixed points, and the
 * stretches between them are fitted one by one. Returns nothing unless the result is certain.
 */
export function realignRow(cells: string[], columns: string[], knownPhases: Set<string>): string[] | undefined {
  const [phaseColumn, requiredColumn] = [columns.indexOf('phase'), columns.indexOf('required')];
  const near = (column: number, test: (cell: string) => boolean) =>
    cells.flatMap((cell, index) => (Math.abs(index - column) <= 3 && test(cell) ? [index] : []));
  const [required, otherRequired] = near(requiredColumn, isBoolean);
  const [phase, otherPhase] = near(
    phaseColumn,
    (cell) => knownPhases.has(cell) || /^(anytime|phase-\d+|\d+-[\w-]+)$/.test(cell),
  );
  if (required === undefined || phase === undefined || otherRequired !== undefined || otherPhase !== undefined) {
    return undefined;
  }
  if (phaseColumn === -1 || phaseColumn > requiredColumn || phase > required) return undefined;

  const start = phaseColumn - 3;
  const usualOrder = columns.slice(start, phaseColumn).join() === 'description,action,args';
  const head =
    usualOrder && phase !== phaseColumn && phase > start
      ? [cells.slice(0, start), fitDescriptionToArguments(cells.slice(start, phase))]
      : [fit(cells.slice(0, phase), phaseColumn)];
  const middle = cells.slice(phase + 1, required);
  const isOldest = columns.slice(phaseColumn + 1, requiredColumn).join() === 'name,code,sequence,workflow-file,command';
  const middleSize = requiredColumn - phaseColumn - 1;
  const tail = cells.slice(required + 1);
  const tailSize = columns.length - requiredColumn - 1;
  const parts = [
    ...head,
    cells.slice(phase, phase + 1),
    (isOldest && middle.length !== middleSize && fitNameToCommand(middle)) || fit(middle, middleSize),
    cells.slice(required, required + 1),
    tail.length > tailSize ? fit(tail, tailSize) : tail,
  ];
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}
