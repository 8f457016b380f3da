const FIRST_TAG = 0xe0000;
const CANCEL_TAG = 0xe007f;
const LANGUAGE_TAG = 0xe0001;

/** Each tag mirrors an ASCII character. */
function fromTags(codes: number[]): number[] | undefined {
  if (codes.some((code) => code < FIRST_TAG || code > CANCEL_TAG)) return undefined;
  return codes.filter((code) => code !== CANCEL_TAG && code !== LANGUAGE_TAG).map((code) => code - FIRST_TAG);
}

/** There are 256 variation selectors, in two blocks: one for each byte. */
function fromSelectors(codes: number[]): number[] | undefined {
  const bytes = codes.flatMap((code) => {
    if (code >= 0xfe00 && code <= 0xfe0f) return code - 0xfe00;
    return code >= 0xe0100 && code <= 0xe01ef ? code - 0xe0100 + 16 : [];
  });
  // The first may be the emoji's own.
  return bytes.length === codes.length ? bytes.slice(bytes[0] === 15 ? 1 : 0) : undefined;
}

/** The two most frequent characters as 0 and 1, either way round. Any other separates the bytes. */
function fromBits(codes: number[]): number[][] {
  const counts = new Map<number, number>();
  for (const code of codes) counts.set(code, (counts.get(code) ?? 0) + 1);
  const [first, second] = [...counts].sort((a, b) => b[1] - a[1]).map(([code]) => code);
  return [first, second].map((one) => {
    const bits = codes.map((code) => (code === one ? '1' : code === first || code === second ? '0' : ' ')).join('');
    return (bits.match(/[01]{7,8}/g) ?? []).map((byte) => Number.parseInt(byte, 2));
  });
}

/** What invisible characters spell, by the usual ways of hiding a text in them. */
export function decodeHidden(chars: string): string | undefined {
  const codes = [...chars].map((char) => char.codePointAt(0) ?? 0);
  const direct = fromTags(codes) ?? fromSelectors(codes);
  const texts = (direct ? [direct] : fromBits(codes)).map((bytes) => Buffer.from(bytes).toString());
  return texts.find((text) => /^(?:[\t\n\r]|[^\p{C}\ufffd])+$/u.test(text));
}
