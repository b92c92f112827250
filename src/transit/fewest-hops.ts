export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly metres: number;
  readonly lines: string;
}

/**
 * The path with the fewest edges, or undefined if there is none. Among those it is the shortest on the ground, so a
 * train that passes the destination and another one back lose to two stops straight on.
 */
export function fewestHops(edges: readonly Edge[], from: number, to: number): Edge[] | undefined {
  const length = (path: readonly Edge[]): number => path.reduce((sum, edge) => sum + edge.metres, 0);
  const seen = new Set<number>();
  let frontier = new Map<number, Edge[]>([[from, []]]);
  while (frontier.size > 0 && !frontier.has(to)) {
    for (const station of frontier.keys()) seen.add(station);
    const next = new Map<number, Edge[]>();
    for (const edge of edges) {
      const start = frontier.get(edge.from);
      if (!start || seen.has(edge.to)) continue;
      const [path, rival] = [[...start, edge], next.get(edge.to)];
      if (!rival || length(path) < length(rival)) next.set(edge.to, path);
    }
    frontier = next;
  }
  return frontier.get(to);
}
