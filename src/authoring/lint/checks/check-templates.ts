import { parseTemplate } from '../../../method/documents/template/parse-template.js';
import type { Subject } from '../read-subject.js';
import type { LintReporter } from '../rules.js';

const isSectionYaml = (name: string, text: string) =>
  /\.ya?ml$/.test(name) && /^template:/m.test(text) && /^sections:/m.test(text);

/** A Section YAML template is read only when a document is started, which is late to learn that it is broken. */
export function checkTemplates({ texts, at }: Subject, report: LintReporter): void {
  for (const [name, text = ''] of texts) {
    if (!isSectionYaml(name, text)) continue;
    for (const { level, line, message, hint = '' } of parseTemplate(text, at(name).file).problems) {
      if (level === 'error') report('template-invalid', at(name, line), message, hint);
    }
  }
}
