const utf16 = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');

/** The ways in which editors and shells save one text. All must read as that text, with no warning. */
export const SAVED_FORMS = {
  'UTF-8 with a BOM': (text) => Buffer.from(`\uFEFF${text}`),
  CRLF: (text) => Buffer.from(crlf(text)),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'UTF-16 from PowerShell': (text) => utf16(`\uFEFF${crlf(text)}`),
  'UTF-16 big-endian': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 with no BOM': utf16,
};

const HIGH_BYTES = { '€': '\x80', '’': '\x92', '“': '\x93', '”': '\x94', '–': '\x96' };

/** This form reads as the text too, but with a warning. */
export const windows1252 = (text) =>
  Buffer.from(
    crlf(text).replace(/[€’“”–]/g, (char) => HIGH_BYTES[char]),
    'latin1',
  );
