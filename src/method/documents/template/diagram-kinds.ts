/** The line that opens each kind of Mermaid diagram. */
const OPENINGS = `flowchart TD, sequenceDiagram, classDiagram, stateDiagram-v2, erDiagram, gantt, pie, journey, mindmap,
  timeline, gitGraph, quadrantChart, requirementDiagram, xychart-beta, sankey-beta, packet-beta, block-beta, kanban,
  architecture-beta, radar-beta, treemap-beta, zenuml, C4Context, C4Container, C4Component, C4Dynamic,
  C4Deployment`.split(/,\s+/);

/** One name for all spellings of a kind: `sequence` and `sequenceDiagram`, or `graph` and `flowchart LR`. */
function plainName(words: string): string {
  const [word = ''] = words
    .trim()
    .toLowerCase()
    .split(/[\s;:]/, 1);
  const name = word.replace(/-(v2|beta|elk)$|[-_]/g, '').replace(/(diagram|chart)$/, '');
  return name.replace(/^(graph|flow)$/, 'flowchart').replace(/^c4.*/, 'c4');
}

export const DIAGRAM_KINDS = OPENINGS.map(plainName);

/** The kind that a `mermaid_type` or a diagram's first line names, if it names one. */
export const diagramKind = (words: string): string | undefined =>
  DIAGRAM_KINDS.find((kind) => kind === plainName(words));

/** The first line for a diagram of this `mermaid_type`. */
export function diagramOpening(type: string): string | undefined {
  if (/^graph$/i.test(type)) return 'graph TD';
  if (/^(graph|flowchart) \w\w$/.test(type)) return type;
  return (
    OPENINGS.find((line) => line.toLowerCase() === type.toLowerCase()) ??
    OPENINGS[DIAGRAM_KINDS.indexOf(plainName(type))]
  );
}
