const COLOURS = { '+': 'green', '-': 'red', '@': 'cyan' } as const;

/** The colour of a line in a hunk of a diff. An unchanged line has none. */
export const diffColour = (line: string): (typeof COLOURS)[keyof typeof COLOURS] | undefined =>
  COLOURS[line[0] as keyof typeof COLOURS];
