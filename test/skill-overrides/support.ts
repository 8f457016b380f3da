import { contentOf } from '../../src/files/content.js';
import { parseToml } from '../../src/files/formats/read-toml.js';
import { lostIn, renderSkill } from '../../src/overrides/skill/render-skill.js';
import { overrideItems } from '../../src/overrides/skill/skill-override.js';

export const CHECK = `---
name: check
# Keep this short.
description: Reviews a change. Use before a merge.
metadata:
  owner: upstream # who to ask
---

# Check

Read the diff, then run npm test.

## Style

Write plainly.

\`\`\`sh
# Report
\`\`\`

## Report

- Say what failed.
- Say what passed.
`;

export const filesOf = (texts) =>
  new Map(Object.entries(texts).map(([name, text]) => [name, contentOf(Buffer.from(text))]));
export const layerOf = (text, layer = 'team') => ({
  layer,
  file: `${layer}.toml`,
  text,
  table: parseToml(text, layer),
});
export const read = ({ text }) => text;

/** Renders `files` with one override for each layer, lowest first. */
export function render(files, ...overrides) {
  const layers = overrides.map((text, index) => layerOf(text, ['team', 'user'][index]));
  const rendering = renderSkill(filesOf(files), overrideItems(layers, []), read);
  return { ...rendering, stranded: lostIn(rendering), text: rendering.files.get('SKILL.md').text };
}
