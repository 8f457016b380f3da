/** LICENSE, LICENCE.md, COPYING, LICENSE-MIT and the like, and the NOTICE that some licences want passed on. */
export const LICENCE_FILE =
  /^((un)?licen[cs]e|copying|notice)([-_.](mit|apache|bsd|cc|[al]?gpl|mpl|lesser|code|docs?|content)([-.]?\d(\.\d)?|-[a-z]+)*)?(\.(md|txt|rst))?$/i;

const isNotice = (name: string): boolean => /^notice/i.test(name);

/** Those among the names of one folder that state a licence. */
export const statingLicence = (names: readonly string[]): string[] =>
  names.filter((name) => LICENCE_FILE.test(name) && !isNotice(name));

const CREATIVE_COMMONS = /\b(?:Attribution|CC BY)((?:-(?:NonCommercial|ShareAlike|NoDeriv\w+|NC|SA|ND))*) (\d\.\d)\b/;
const SHORT_TERMS = [
  [/NonCommercial|NC/, '-NC'],
  [/ShareAlike|SA/, '-SA'],
  [/NoDeriv|ND/, '-ND'],
] as const;

/** The GNU licences name one another further down, so only a title counts. */
const SIGNS: [RegExp, string][] = [
  [/GNU AFFERO GENERAL PUBLIC LICENSE Version 3/, 'AGPL-3.0'],
  [/GNU LESSER GENERAL PUBLIC LICENSE Version 3/, 'LGPL-3.0'],
  [/GNU LESSER GENERAL PUBLIC LICENSE Version 2\.1/, 'LGPL-2.1'],
  [/GNU GENERAL PUBLIC LICENSE Version 3/, 'GPL-3.0'],
  [/GNU GENERAL PUBLIC LICENSE Version 2/, 'GPL-2.0'],
  [/Apache License,? Version 2\.0/i, 'Apache-2.0'],
  [/Mozilla Public License,? Version 2\.0/i, 'MPL-2.0'],
  [/Permission is hereby granted, free of charge.*shall be included in all copies/, 'MIT'],
  [/Permission to use, copy, modify, and\/or distribute.*appear in all copies/, 'ISC'],
  [/Redistribution and use in source and binary forms.*endorse or promote/, 'BSD-3-Clause'],
  [/Redistribution and use in source and binary forms(?!.*endorse or promote)/, 'BSD-2-Clause'],
  [/free and unencumbered software released into the public domain/, 'Unlicense'],
  [/CC0 1\.0 Universal/, 'CC0-1.0'],
];

/** The well-known licences that a text holds, by their short names. It cannot tell whether terms were added. */
export function licencesIn(text: string): string[] {
  const plain = text.slice(0, 50_000).replace(/[\s#*>]+/g, ' ');
  const names = SIGNS.filter(([sign]) => sign.test(plain)).map(([, name]) => name);
  const [, terms = '', version] = CREATIVE_COMMONS.exec(plain) ?? [];
  if (version)
    names.push(`CC-BY${SHORT_TERMS.map(([sign, short]) => (sign.test(terms) ? short : '')).join('')}-${version}`);
  if (/Commons Clause/.test(plain)) names.push('Commons-Clause');
  return names;
}
