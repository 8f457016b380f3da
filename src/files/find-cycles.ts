/** Everything that can be reached from `start` in one step or more. */
function reachableFrom<Node>(start: Node, next: (node: Node) => Iterable<Node>): Set<Node> {
  const reached = new Set(next(start));
  for (const node of reached) for (const following of next(node)) reached.add(following);
  return reached;
}

/** The groups of nodes in which each leads to every other. Each group is in the order of `nodes`. */
export function findCycles<Node>(nodes: readonly Node[], next: (node: Node) => Iterable<Node>): Node[][] {
  const reach = new Map(nodes.map((node) => [node, reachableFrom(node, next)]));
  return nodes.flatMap((node) => {
    const group = nodes.filter((other) => reach.get(node)?.has(other) && reach.get(other)?.has(node));
    return group[0] === node ? [group] : [];
  });
}
