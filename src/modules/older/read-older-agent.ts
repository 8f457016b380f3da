import type { Warn } from '../../files/errors.js';
import { lineAt, readText } from '../../files/read-text.js';
import type { OlderAgent } from './older-agent.js';
import { isDependencyList, notAnAgent } from './older-agent.js';
import { type OlderBundle, readBundle } from './read-bundle.js';
import { readXmlAgent } from './read-xml-agent.js';
import { readMarkdownAgent, readYamlAgent } from './read-yaml-agent.js';

function withBundle(agent: OlderAgent, { files, lost }: OlderBundle): OlderAgent {
  // `dependencies` lists the files that the bundle holds.
  const own = agent.lost.filter((what) => !(files.size && isDependencyList(what)));
  return { ...agent, bundled: files, lost: [...own, ...lost] };
}

/** The other agents of a team's bundle, and what else it holds beside its files. */
function otherElements(rest: string): string[] {
  const outside = rest.slice(0, Math.max(0, rest.search(/<file\s|$/)));
  return [...outside.matchAll(/<([\w-]+)\s[^<>]{0,300}?\b(?:name|id)="([^"]*)"/g)].flatMap(([, tag, name]) =>
    /^(agent|task)$/.test(tag ?? '') ? `the ${tag} ${name}: only the first agent of a file is converted` : [],
  );
}

/** Reads an agent of any older form. XML and yaml blocks may stand inside Markdown, or at the top of a web bundle. */
export function readOlderAgent(file: string, warn: Warn): OlderAgent {
  const source = readText(file, warn);
  if (/\.ya?ml$/i.test(file) && !/^\s*```/.test(source)) return readYamlAgent(source, file);
  const element = /^={5,} START: /m.test(source) ? -1 : source.search(/<agent[\s>]/);
  if (element !== -1) {
    const agent = readXmlAgent(source, element, file);
    const rest = source.slice(0, element) + source.slice(source.indexOf('</agent>', element));
    return withBundle({ ...agent, lost: [...agent.lost, ...otherElements(rest)] }, readBundle(rest, 'xml'));
  }
  const blocks = [...source.matchAll(/(?<=^```ya?ml[ \t]*\n).*?(?=^```[ \t]*$)/gms)];
  const block = blocks.find(([yaml]) => /^agent:/m.test(yaml)) ?? blocks[0];
  if (block) {
    const read = /^\s+metadata:/m.test(block[0]) ? readYamlAgent : readMarkdownAgent;
    const [after = ''] = source.slice(block.index + block[0].length + '```'.length).split(/^={5,} END: /m);
    const agent = { ...read(block[0], file, lineAt(source, block.index)), background: after.trim() };
    return withBundle(agent, readBundle(source, 'text'));
  }
  if (/^agent:/m.test(source)) return readYamlAgent(source, file);
  throw notAnAgent(file, 'it has no <agent> element and no "agent:" key');
}
