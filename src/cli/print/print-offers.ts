import { formatTomlValue } from '../../files/formats/edit-toml.js';
import { toPlain, valueText } from '../../files/values.js';
import { listOffers } from '../../install/list-offers.js';
import { unknownModule } from '../../install/select/add-source.js';
import type { Request } from '../../install/select/request.js';
import { SourcePool } from '../../install/select/source-pool.js';
import type { Variable } from '../../modules/module.js';
import type { Place } from '../../project/place.js';
import { parseSource } from '../../sources/parse-source.js';
import { detectTools, TOOLS } from '../../targets/tools.js';
import { converse } from '../conversation.js';
import { plural, print, printJson, printTable, style } from '../output.js';

export function printTools(place: Place, json: boolean | undefined): void {
  const detected = detectTools(place.root);
  const tools = TOOLS.map(({ signs, ...tool }) => ({
    ...tool,
    homeFolder: tool.homeFolder ?? null,
    detected: detected.includes(tool.id),
  }));
  const rows = tools.map((tool) => [
    tool.id,
    tool.name,
    (place.global ? tool.homeFolder : tool.projectFolder) ?? '-',
    tool.detected ? 'detected' : '',
  ]);
  if (json) printJson({ tools });
  else printTable([['ID', 'NAME', 'SKILL FOLDER', ''], ...rows]);
}

function describeOption({ kind, default: fallback, choices, personal }: Variable): string {
  const allowed = choices.length
    ? `${kind === 'multi-select' ? 'any' : 'one'} of ${choices.map(({ value }) => valueText(value)).join(', ')}`
    : '';
  const facts = [
    fallback === undefined ? '' : `default ${formatTomlValue(fallback)}`,
    allowed,
    personal ? 'personal' : '',
  ];
  return facts.filter(Boolean).join('; ');
}

/** `--list-options`: what `--set` takes, for every module that could be installed. */
export function printOptions(
  place: Place,
  request: Request,
  only: string | undefined,
  json: boolean | undefined,
): Promise<void> {
  return converse(async (conversation) => {
    const offers = await listOffers(request, new SourcePool(place, conversation));
    const shown = offers.filter(({ name }) => only === undefined || name === only);
    if (!shown.length)
      throw unknownModule(
        only as string,
        offers.map(({ name }) => name),
      );
    const options = shown.flatMap(({ definition: { code, variables } }) =>
      variables.map((variable) => ({ name: `${code}.${variable.key}`, variable })),
    );
    conversation.flush();
    if (!json) {
      for (const { name, variable } of options)
        print(
          [style('bold', name), variable.prompt?.replaceAll('\n', ' '), describeOption(variable)]
            .filter(Boolean)
            .join('\n  '),
        );
      return options.length ? undefined : print(`${only} has no options.`);
    }
    const asJson = ({
      name,
      variable: { kind, prompt, default: fallback, choices, required, personal },
    }: (typeof options)[number]) => ({
      ...{ name, kind, prompt: prompt ?? null, default: fallback === undefined ? null : toPlain(fallback) },
      ...{ choices: choices.map(({ value }) => toPlain(value)), required, personal },
    });
    printJson({ options: options.map(asJson) });
  });
}

/** `add --list`: the modules and skills in each source. */
export function printSources(
  place: Place,
  { sources = [], channel }: Request,
  json: boolean | undefined,
): Promise<void> {
  return converse(async (conversation) => {
    const pool = new SourcePool(place, conversation);
    const modules = [];
    for (const text of sources) {
      const from = await pool.open(parseSource(text, process.cwd()), { channel });
      for (const found of from.modules) {
        const { code, name, description, version } = found.definition;
        const skills = pool
          .load(found)
          .skills.map((skill) => ({ name: skill.name, description: skill.description, shim: skill.shim }));
        modules.push({
          code,
          extension: found.extension ?? null,
          name,
          description,
          version: version ?? from.version ?? null,
          source: from.label,
          skills,
        });
      }
    }
    conversation.flush();
    if (json) return printJson({ modules });
    for (const { code, extension, name, version, skills } of modules) {
      const title = extension ? `extends ${code}` : [name === code ? '' : name, version].filter(Boolean).join(' ');
      print(`${style('bold', extension ?? code)}  ${title ? `${title}, ` : ''}${plural(skills.length, 'skill')}`);
      const firstLine = (text: string) =>
        text.length > 80 || text.includes('\n') ? `${text.split('\n')[0]?.slice(0, 79)}…` : text;
      printTable(
        skills.map((skill) => [skill.name, style('dim', skill.shim ? '(shim)' : firstLine(skill.description))]),
        '  ',
      );
    }
  });
}
