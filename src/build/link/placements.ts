// Lists what each root runs, in order. A module's code mostly runs where it stands, but a wrapped module's runs on demand:
//
//   main.js: if (debug) require('./tools.js')        output: function init_tools() { … }; if (debug) init_tools()
//
// So a wrapped module has one placement for its definition, and one more wherever an `import` has to start it.
import { depthFirst } from '../../base/walks.ts'
import type { Statement } from '../../compile/summary/summary.ts'
import { isLoaded, type Placement, type Root } from './chunk.ts'
import { Extra, type Link, type Node, Sensitivity } from './nodes.ts'
import { sharesRoot } from './roots.ts'

/** Wraps nodes and all that they import, short of what may run at any time or has run already. */
export function wrap(nodes: Iterable<Node>): void {
  const queue = [...nodes]
  for (let node; (node = queue.pop());) {
    if (node.isWrapped || node.isInert) continue
    node.isWrapped = true
    for (const target of node.imports) if (sharesRoot(node, target)) queue.push(target)
  }
}

/** An ES module that is required runs when the `require` does. */
export function wrapRequired({ nodes }: Link): void {
  for (const node of nodes)
    if (node.required.length > 0) wrap(node.required.filter((target) => sharesRoot(node, target)))
}

/** Whether a node needs a place in a chunk. A stylesheet or a file of re-exports mostly does not. */
function hasOutput({ isLive }: Link, node: Node, lazyTargets: ReadonlySet<Node>): boolean {
  if (node.kind !== 'esm') return node.kind !== 'external'
  if (node.liveStatements!.includes(1) || node.isWrapped || node.isAsync || lazyTargets.has(node)) return true
  return isLive[node.extras + Extra.Namespace] || node.imports.some(({ kind }) => kind === 'external')
}

export function listPlacements(link: Link, roots: Root[]): void {
  const lazyTargets = new Set(roots.filter((root) => root.entryName === undefined).map((root) => root.node))
  const visited = new Int32Array(link.nodes.length).fill(-1)
  // A placement is one object, however many roots take it.
  const codePlacements = link.nodes.map((node) =>
    node.isIncluded && hasOutput(link, node, lazyTargets)
      ? { node, callee: undefined, chunk: undefined }
      : undefined,
  )
  const callPlacements = new Map<number, Placement>()
  for (const root of roots) {
    const placements: Placement[] = (root.placements = [])
    depthFirst(root.node, {
      edgesOf: (node) => node.edges,
      enter(node) {
        if (visited[node.index] === root.index || isLoaded(root, node)) return false
        visited[node.index] = root.index
        return true
      },
      afterEdge(node, callee) {
        if (
          !callee.isWrapped ||
          node.isWrapped ||
          (node.required.length > 0 && !node.imports.includes(callee))
        )
          return
        const key = node.index * link.nodes.length + callee.index
        if (!callPlacements.has(key)) callPlacements.set(key, { node, callee, chunk: undefined })
        placements.push(callPlacements.get(key)!)
      },
      leave(node) {
        const placement = codePlacements[node.index]
        if (placement) placements.push(placement)
      },
    })
  }
}

/** The node that a placement runs, if it matters when it does. */
export function effectOf({ node, callee }: Placement): Node | undefined {
  return callee ?? (node.sensitivity !== Sensitivity.None && !node.isWrapped ? node : undefined)
}

export function acts({ node, callee }: Placement): boolean {
  return callee !== undefined || node.sensitivity === Sensitivity.Acts
}

/** The symbols of other nodes that a placement's code mentions, but for those of `import()`. */
export function symbolsOf({ node, callee }: Placement): number[] {
  if (callee) return [callee.extras + Extra.Wrapper]
  if (!node.isWrapped && node.required.length === 0) return node.uses
  const started = (node.isWrapped ? node.edges : node.required).filter(({ isWrapped }) => isWrapped)
  return started.length === 0
    ? node.uses
    : [...node.uses, ...started.map(({ extras }) => extras + Extra.Wrapper)]
}

/** The nodes whose chunks must have run before a placement does. */
export function dependenciesOf({ owners }: Link, placement: Placement): Node[] {
  const nodes = symbolsOf(placement).map((symbol) => owners[symbol])
  if (placement.node.isAsync && !placement.callee)
    nodes.push(...placement.node.imports.filter(({ isAsync }) => isAsync))
  return nodes
}

/** In characters of live code. */
export function sizeOf({ node: { summary, liveStatements }, callee }: Placement): number {
  const { statements } = summary
  let size = 0
  for (let index = 0; index < statements.length && !callee; index++)
    if (liveStatements![index]) size += statements[index].end - statements[index].start
  return size
}

/** Tells of each statement that some placements print. */
export function forEachLive(
  placements: Placement[],
  visit: (node: Node, statement: Statement) => void,
): void {
  for (const { node, callee } of placements) {
    const { statements } = node.summary
    for (let index = 0; index < statements.length && !callee; index++)
      if (node.liveStatements![index]) visit(node, statements[index])
  }
}
