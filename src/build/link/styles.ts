// The order of the cascade: depth first through the imports as they are written, the first import counting.
//
//   a.js: import './x.css'; import './y.css'        b.js: import './y.css'; import './x.css'
//
// Each root keeps its own order, so here the two styles cannot share a file. If both imported x.css first, they would.
import { components, postOrder } from '../../base/walks.ts'
import type { Root } from './chunk.ts'
import type { Link, Node } from './nodes.ts'

function isStyle(node: Node): boolean {
  return node.kind === 'esm' && node.module!.source.style !== undefined
}

function staticTargets({ targets, summary }: Node): (Node | undefined)[] {
  return targets.filter((_, record) => summary.records[record]?.kind !== 'dynamic')
}

/** By node: those of its static imports that lead to any style. The walk for each root follows only these. */
function edgesToStyles({ nodes }: Link): Node[][] {
  const leadsToStyle = new Uint8Array(nodes.length)
  const leading = (node: Node): Node[] =>
    staticTargets(node).filter((target) => target && leadsToStyle[target.index]) as Node[]
  for (const members of components(nodes, staticTargets)) {
    if (members.some((node) => isStyle(node) || leading(node).length > 0))
      for (const { index } of members) leadsToStyle[index] = 1
  }
  return nodes.map(leading)
}

export function orderStyles(link: Link, roots: Root[]): void {
  let edges: Node[][] | undefined
  for (const root of roots) {
    root.styles = root.own.filter(isStyle)
    if (root.styles.length < 2) continue
    // The live graph takes short cuts past re-exports, which must not change the order.
    const all = (edges ??= edgesToStyles(link))
    const own = new Set(root.styles)
    root.styles = postOrder([root.node], (node) => all[node.index]).filter((node) => own.has(node))
  }
}

/**
 * Splits the roots' styles into runs that can each be one file: two styles stay together when every
 * root that has either has both, one after the other. Gives each root's runs, in order.
 */
export function styleRuns(roots: Root[]): Map<Root, Node[][]> {
  const next = new Map<Node, Node | undefined>()
  const previous = new Map<Node, Node | undefined>()
  const note = (table: typeof next, style: Node, neighbour: Node | undefined): void => {
    table.set(style, table.has(style) && table.get(style) !== neighbour ? undefined : neighbour)
  }
  for (const { styles } of roots) {
    styles.forEach((style, at) => {
      note(next, style, styles[at + 1])
      note(previous, style, styles[at - 1])
    })
  }
  const runsByFirst = new Map<Node, Node[]>()
  const runsOf = ({ styles }: Root): Node[][] => {
    const runs: Node[][] = []
    styles.forEach((style, at) => {
      if (at > 0 && next.get(styles[at - 1]) === style && previous.get(style) === styles[at - 1])
        runs.at(-1)!.push(style)
      else runs.push([style])
    })
    return runs.map((run) => runsByFirst.get(run[0]) ?? (runsByFirst.set(run[0], run), run))
  }
  return new Map(roots.map((root) => [root, runsOf(root)]))
}
