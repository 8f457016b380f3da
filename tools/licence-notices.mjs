// The notices that must travel with bundled code.
import fs from 'fs-extra';

const COPYRIGHT = /^\s*Copyright\b.*(?:\(c\)|©|\d{4}).*$/gim;

/** The folders of the packages that these source files belong to. */
export function packagesOf(files) {
  return [...new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []))];
}

function licenceOf(folder) {
  const { name, version, license } = fs.readJsonSync(`${folder}/package.json`);
  const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const text = file ? fs.readFileSync(`${folder}/${file}`, 'utf8').replaceAll('\r\n', '\n') : '';
  const holders = (text.match(COPYRIGHT) ?? []).map((line) => line.trim());
  const terms = text
    .replace(COPYRIGHT, '')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
  return { heading: [`${name} ${version} (${license})`, ...holders].join('\n'), terms };
}

/** Each package with its copyright lines. Those with the same terms stand together, above one copy of the terms. */
export function licenceNotices(folders) {
  const groups = new Map();
  for (const { heading, terms } of folders.map(licenceOf).sort((a, b) => (a.heading < b.heading ? -1 : 1))) {
    const words = terms.replace(/\s+/g, ' ');
    groups.set(words, { terms, headings: [...(groups.get(words)?.headings ?? []), heading] });
  }
  const notices = [...groups.values()].map(({ headings, terms }) => [...headings, terms].join('\n\n'));
  return `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
