// Graph algorithms with explicit stacks: a chain of imports can be deeper than the call stack.

export interface DepthFirst<Node> {
  edgesOf(node: Node): readonly (Node | undefined)[]
  /** Says whether to go into a node, so it also keeps track of which were seen. */
  enter(node: Node, from: Node | undefined): boolean
  leave?(node: Node): void
  /** Called once an edge is done with, whether or not it was followed. */
  afterEdge?(from: Node, to: Node): void
}

export function depthFirst<Node>(start: Node, { edgesOf, enter, leave, afterEdge }: DepthFirst<Node>): void {
  if (!enter(start, undefined)) return
  const nodes = [start]
  const edges = [edgesOf(start)]
  const positions = [0]
  while (nodes.length > 0) {
    const top = nodes.length - 1
    const node = nodes[top]
    if (positions[top] < edges[top].length) {
      const next = edges[top][positions[top]++]
      if (next === undefined) continue
      if (enter(next, node)) {
        nodes.push(next)
        edges.push(edgesOf(next))
        positions.push(0)
      } else afterEdge?.(node, next)
    } else {
      nodes.pop()
      edges.pop()
      positions.pop()
      leave?.(node)
      if (top > 0) afterEdge?.(nodes[top - 1], node)
    }
  }
}

/** Every node that `starts` reach, each after those that it leads to. */
export function postOrder<Node>(starts: Iterable<Node>, edgesOf: DepthFirst<Node>['edgesOf']): Node[] {
  const seen = new Set<Node>()
  const order: Node[] = []
  const walk: DepthFirst<Node> = {
    edgesOf,
    enter: (node) => seen.size < seen.add(node).size,
    leave: (node) => void order.push(node),
  }
  for (const start of starts) depthFirst(start, walk)
  return order
}

/** The strongly connected components (Tarjan's), each after those that it leads to. */
export function components<Node extends { index: number }>(
  nodes: readonly Node[],
  edgesOf: DepthFirst<Node>['edgesOf'],
): Node[][] {
  const DONE = 0x7fffffff
  const size = nodes.reduce((most, { index }) => Math.max(most, index + 1), 0)
  const entered = new Int32Array(size)
  const lowest = new Int32Array(size)
  const open: Node[] = []
  const found: Node[][] = []
  let clock = 0
  const walk: DepthFirst<Node> = {
    edgesOf,
    enter(node) {
      if (entered[node.index] > 0) return false
      entered[node.index] = lowest[node.index] = ++clock
      open.push(node)
      return true
    },
    afterEdge(from, to) {
      lowest[from.index] = Math.min(lowest[from.index], lowest[to.index])
    },
    leave(node) {
      if (lowest[node.index] < entered[node.index]) return
      const members = open.splice(open.lastIndexOf(node))
      for (const member of members) lowest[member.index] = DONE
      found.push(members)
    },
  }
  for (const node of nodes) depthFirst(node, walk)
  return found
}
