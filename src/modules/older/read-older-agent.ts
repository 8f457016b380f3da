import type { Warn } from '../../files/errors.js';
import { lineAt, readText } from '../../files/read-text.js';
import type { OlderAgent } from './older-agent.js';
import { notAnAgent } from './older-agent.js';
import { readXmlAgent } from './read-xml-agent.js';
import { readMarkdownAgent, readYamlAgent } from './read-yaml-agent.js';

/** Reads an agent of any older form. XML and yaml blocks may stand inside Markdown. */
export function readOlderAgent(file: string, warn: Warn): OlderAgent {
  const source = readText(file, warn);
  if (/\.ya?ml$/i.test(file) && !/^\s*```/.test(source)) return readYamlAgent(source, file);
  const element = source.search(/<agent[\s>]/);
  if (element !== -1) return readXmlAgent(source, element, file);
  const block = /(?<=^```ya?ml\n).*?(?=^```$)/ms.exec(source);
  if (block) {
    const read = /^\s+metadata:/m.test(block[0]) ? readYamlAgent : readMarkdownAgent;
    return read(block[0], file, lineAt(source, block.index));
  }
  if (/^agent:/m.test(source)) return readYamlAgent(source, file);
  throw notAnAgent(file, 'it has no <agent> element and no "agent:" key');
}
