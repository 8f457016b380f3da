import { parseJson } from '../files/formats/read-json.js';
import { parseYaml } from '../files/formats/read-yaml.js';
import { isRecord } from '../files/values.js';
import { readTextField } from '../modules/read-variable.js';

export const MANIFEST_FILES = ['bmad-manifest.json', 'bmad-skill-manifest.yaml'];

/** One thing that a skill's manifest says it can do. What the manifest leaves out is empty. */
export interface Capability {
  name: string;
  code: string;
  description: string;
  prompt: string;
  /** The other skill that does it, if this one only offers it. */
  skill: string;
  phase: string;
  after: string[];
  before: string[];
  required: boolean;
  headless: boolean;
  outputLocation: string;
  place: { file: string; line?: number };
}

export function parseManifest(text: string, file: string): Capability[] {
  // JSON is YAML too, and that reader knows the lines. But it would forgive what is no JSON.
  if (file.endsWith('.json')) parseJson(text, file);
  const source = parseYaml(text, file);
  const list = isRecord(source.data) ? source.data.capabilities : undefined;
  return (Array.isArray(list) ? list : []).flatMap((item, index) => {
    if (!isRecord(item)) return [];
    const field = (key: string) => readTextField(item[key]) ?? '';
    const names = (key: string) => [item[key] ?? []].flat().flatMap((name) => readTextField(name) || []);
    return {
      name: field('name'),
      code: field('menu-code'),
      description: field('description'),
      prompt: field('prompt'),
      skill: field('skill-name'),
      phase: field('phase-name') || field('phase'),
      after: names('after'),
      before: names('before'),
      required: field('is-required') === 'true',
      headless: field('supports-headless') === 'true',
      outputLocation: field('output-location'),
      place: { file, line: source.lineOf(['capabilities', index]) },
    };
  });
}
