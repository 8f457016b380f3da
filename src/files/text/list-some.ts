/** The first few of a list, as in "a, b, c and 2 more". */
export const listSome = (items: readonly string[], limit: number): string =>
  items.slice(0, limit).join(', ') + (items.length > limit ? ` and ${items.length - limit} more` : '');
