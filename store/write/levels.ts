// An order for rows that refer to each other.
import { append } from "../../schema/groups.js";

/** `node` must come later than `after`, unless the edge is broken. */
export interface Edge<Node> {
  readonly node: Node;
  readonly after: Node;
  /** Whether the join can be NULL for a while. */
  readonly breakable: boolean;
}

interface Order<Node, Link> {
  /** A node depends on earlier levels only. */
  readonly levels: Node[][];
  readonly broken: Link[];
  /** The nodes in or behind a cycle that cannot be broken. */
  readonly stuck: Node[];
}

export function inLevels<Node, Link extends Edge<Node>>(
  nodes: readonly Node[],
  edges: readonly Link[],
): Order<Node, Link> {
  if (edges.length === 0) return { levels: nodes.length > 0 ? [[...nodes]] : [], broken: [], stuck: [] };
  const waiting = new Map<Node, Set<Link>>();
  const dependants = new Map<Node, Link[]>();
  for (const edge of edges) {
    // A row may refer to itself, where nothing else will do.
    if (edge.node === edge.after && !edge.breakable) continue;
    waiting.set(edge.node, (waiting.get(edge.node) ?? new Set<Link>()).add(edge));
    append(dependants, edge.after, edge);
  }
  const levels: Node[][] = [];
  const broken: Link[] = [];
  let level = nodes.filter((node) => !waiting.has(node));
  for (;;) {
    if (level.length === 0) {
      for (const [node, pending] of waiting) {
        if (![...pending].every(({ breakable }) => breakable)) continue;
        for (const edge of pending) broken.push(edge);
        waiting.delete(node);
        level.push(node);
      }
      if (level.length === 0) return { levels, broken, stuck: [...waiting.keys()] };
    }
    levels.push(level);
    const released = level.flatMap((node) => dependants.get(node) ?? []);
    level = [];
    for (const edge of released) {
      const pending = waiting.get(edge.node);
      if (!pending?.delete(edge) || pending.size > 0) continue;
      waiting.delete(edge.node);
      level.push(edge.node);
    }
  }
}
