import { formatTomlValue } from '../../files/formats/edit-toml.js';
import { toPlain, valueText } from '../../files/values.js';
import { unknownModule } from '../../install/gather/adding/add-source.js';
import { listOffers } from '../../install/inspect/list-offers.js';
import type { Request } from '../../install/start/request.js';
import type { Variable } from '../../modules/module.js';
import { unmoved } from '../../project/moved-folders.js';
import type { Place } from '../../project/place.js';
import { SourcePool } from '../../sources/source-pool.js';
import { detectTools, TOOLS } from '../../targets/tools.js';
import { converse } from '../conversation.js';
import { print, printJson, printTable, style } from '../output.js';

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
    unmoved(place.toolFolders.get(tool.id) ?? '-'),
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
