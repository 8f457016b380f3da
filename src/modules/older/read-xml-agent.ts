import type { XmlElement, XmlNode } from '@rgrove/parse-xml';
import { tooDeep } from '../../files/limits.js';
import { lineAt } from '../../files/read-text.js';
import { bulletItems, notAnAgent, type OlderAgent, type OlderCommand, oneLine } from './older-agent.js';

const library = () => require('@rgrove/parse-xml') as typeof import('@rgrove/parse-xml');

const MARKUP =
  /<!\[CDATA\[.*?\]\]>|<!--.*?-->|<(\/?)([\w-]+)(?:\s+[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*(\/?)>|<|&(?!#?\w+;)/gs;

/** These files were written for a model, which does not mind a bare `&` or a `<placeholder>`. A parser does. */
function escapeStrayMarkup(xml: string): string {
  const closed = new Set([...xml.matchAll(/<\/([\w-]+)\s*>/g)].map((match) => match[1]));
  return xml.replace(MARKUP, (found: string, _closing, name?: string, empty?: string) => {
    if (found.startsWith('<!--')) return found.replace(/[^\n]/g, '');
    if (found.startsWith('<![')) return found;
    const escaped = found.replace(/&(?!#?\w+;)/g, '&amp;').replaceAll('<', '&lt;');
    return name && (empty || closed.has(name)) ? escaped.replace('&lt;', '<') : escaped;
  });
}

function parseAgentElement(source: string, start: number, file: string): XmlElement {
  const end = source.indexOf('</agent>', start);
  const firstLine = lineAt(source, start);
  if (end === -1) throw notAnAgent(file, '<agent> is never closed', firstLine);
  try {
    const xml = escapeStrayMarkup(source.slice(start, end + '</agent>'.length));
    return library().parseXml(xml, { ignoreUndefinedEntities: true }).root as XmlElement;
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep(file, firstLine);
    if (!(error instanceof library().XmlError)) throw error;
    throw notAnAgent(file, error.message.replace(/ \(line .*/s, ''), firstLine + error.line - 1);
  }
}

const elementsOf = (element: XmlElement): XmlElement[] =>
  element.children.filter((node) => node instanceof library().XmlElement);

/** The text of a node, with the tags inside it kept: in a prompt they are part of what is said. */
function markup(node: XmlNode): string {
  if (!(node instanceof library().XmlElement)) return node instanceof library().XmlText ? node.text : '';
  const attributes = Object.entries(node.attributes).map(([key, value]) => ` ${key}="${value}"`);
  return `<${node.name}${attributes.join('')}>${node.children.map(markup).join('')}</${node.name}>`;
}

function innerText(element: XmlElement): string {
  const [only, second] = elementsOf(element);
  const text = (only?.name === 'content' && !second ? only : element).children.map(markup).join('');
  const indent = (text.match(/(?<=\n) *(?=\S)/g) ?? []).reduce((least, { length }) => Math.min(least, length), 99);
  return text.replace(new RegExp(`\\n {0,${indent}}`, 'g'), '\n').trim();
}

function items(element: XmlElement): string[] {
  if (!elementsOf(element).length) return bulletItems(element.text);
  return element.children.flatMap(
    (node) => oneLine(node instanceof library().XmlElement ? innerText(node) : markup(node)) || [],
  );
}

function readCommands(element: XmlElement): OlderCommand[] {
  const { cmd, match, type, ...attributes } = element.attributes;
  if (type === 'multi') return elementsOf(element).flatMap(readCommands);
  return [
    { trigger: cmd ?? match ?? '', description: innerText(element), attributes: new Map(Object.entries(attributes)) },
  ];
}

/** The steps that a compiler put into every agent. A skill's own start does the same. */
const STANDARD_STEP =
  /load (the )?persona|config\.yaml|user's name|show greeting|stop and wait|await user input|on user input|(executing|processing) a menu item|bmad-help/i;

export function readXmlAgent(source: string, start: number, file: string): OlderAgent {
  const root = parseAgentElement(source, start, file);
  const { name = '', title = '', icon = '', capabilities = '', id, ...otherAttributes } = root.attributes;
  const agent: OlderAgent = {
    ...{ file, name, title, icon, purpose: capabilities, role: '', identity: '', style: '' },
    ...{ principles: [], actions: [], facts: [], prompts: new Map(), commands: [] },
    lost: Object.entries(otherAttributes).map(([key, value]) => `the attribute ${key}="${value}"`),
    obsolete: id ? ['id'] : [],
  };
  const read = (element: XmlElement): void => {
    const tag = element.name.replaceAll('-', '_');
    if (tag === 'persona' && !elementsOf(element).length) agent.identity = oneLine(element.text);
    else if (/^(persona|prompts|activation|init)$/.test(tag)) elementsOf(element).forEach(read);
    else if (tag === 'role' || tag === 'identity') agent[tag] = oneLine(innerText(element));
    else if (tag === 'communication_style' || tag === 'style') agent.style = oneLine(innerText(element));
    else if (tag === 'principles' || tag === 'core_principles') agent.principles.push(...items(element));
    else if (tag === 'critical_actions') agent.actions.push(...items(element));
    else if (tag === 'memories') agent.facts.push(...items(element));
    else if (tag === 'prompt')
      agent.prompts.set(element.attributes.id ?? `prompt-${agent.prompts.size + 1}`, innerText(element));
    else if (/^(cmds|menu|commands)$/.test(tag)) agent.commands.push(...elementsOf(element).flatMap(readCommands));
    else if (tag === 'step' && !STANDARD_STEP.test(element.text)) agent.actions.push(oneLine(innerText(element)));
    else if (tag === 'step') agent.obsolete.push(`activation step ${element.attributes.n ?? ''}`.trim());
    else if (/^(menu_handlers|handlers|bundled_files)$/.test(tag)) agent.obsolete.push(`<${element.name}>`);
    else agent.lost.push(`<${element.name}>: ${oneLine(element.text)}`);
  };
  elementsOf(root).forEach(read);
  return agent;
}
