export interface BundleFile {
  id: string;
  text: string;
  encoding?: 'base64';
}

/** XML 1.0 cannot hold these even as references. A control character becomes its visible picture, such as ␛. */
function legalCharacters(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is replaced
  const pictured = text.replace(/[\x00-\x08\x0b\x0c\x0e-\x1f]/g, (char) =>
    String.fromCharCode(0x2400 + char.charCodeAt(0)),
  );
  return pictured.replace(/[\ufffe\uffff]|\p{Surrogate}/gu, '\ufffd');
}

const attribute = (text: string): string =>
  legalCharacters(text).replace(/[&<>"\t\n\r]/g, (char) => `&#${char.charCodeAt(0)};`);
const cdata = (text: string): string => `<![CDATA[${legalCharacters(text).replaceAll(']]>', ']]]]><![CDATA[>')}]]>`;

function instructions([first, ...others]: string[]): string {
  const choice = others.length ? ` The user may also call for: ${others.join(', ')}.` : '';
  return `
This bundle holds skills for a chat that has no file system. Follow skills/${first}/SKILL.md now.${choice}

- To read a file, find the file element with that id below. {skill-root}/x, or a relative path x, is skills/NAME/x for the skill you are following. {project-root}/x is project/x.
- To invoke a skill, follow its skills/NAME/SKILL.md. If a skill or a file is not here, say so and ask the user to paste what is needed. Never make up its content.
- You cannot run commands. In place of "activate" or "resolve", read the skill's customize.toml, which has the overrides merged in already, and take the configuration from project/_bmad/config.toml. A "file:" fact means the files here whose ids match it. Leave an item with hidden = true off the menu. Do not report that Node is missing.
- For any other command, do by hand what it would do if you can, and say that you did. Never claim to have run one.
- Where a skill reads the project's documents, ask the user for them. Where it writes a file, give the whole text in one code block under the file's name, for the user to save.
`;
}

/** `skills` are the ones that were asked for. The result is well-formed whatever the files hold. */
export function formatBundle(skills: string[], files: BundleFile[]): string {
  const elements = files.map(
    ({ id, text, encoding }) =>
      `<file id="${attribute(id)}"${encoding ? ` encoding="${encoding}"` : ''}>${cdata(text)}</file>`,
  );
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<bundle version="1" skills="${attribute(skills.join(' '))}">`,
    `<instructions>${cdata(instructions(skills))}</instructions>`,
    ...elements,
    '</bundle>\n',
  ].join('\n');
}
