// Which modules are wrapped to run on demand, and what each root therefore runs, step by step.
import { depthFirst } from '../graph/walks.ts'
import { isLoaded, type Root, type Step } from './chunk.ts'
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

export function listSteps(link: Link, roots: Root[]): void {
  const lazyTargets = new Set(roots.filter((root) => root.entryName === undefined).map((root) => root.node))
  const visited = new Int32Array(link.nodes.length).fill(-1)
  // A step is one object, however many roots take it.
  const codeSteps = link.nodes.map((node) =>
    node.isIncluded && hasOutput(link, node, lazyTargets)
      ? { node, callee: undefined, chunk: undefined }
      : undefined,
  )
  const callSteps = new Map<number, Step>()
  for (const root of roots) {
    const steps: Step[] = (root.steps = [])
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
        if (!callSteps.has(key)) callSteps.set(key, { node, callee, chunk: undefined })
        steps.push(callSteps.get(key)!)
      },
      leave(node) {
        const step = codeSteps[node.index]
        if (step) steps.push(step)
      },
    })
  }
}

/** The node that a step runs, if it matters when it does. */
export function effectOf({ node, callee }: Step): Node | undefined {
  return callee ?? (node.sensitivity !== Sensitivity.None && !node.isWrapped ? node : undefined)
}

/** The symbols of other nodes that a step's code mentions, but for those of `import()`. */
export function symbolsOf({ node, callee }: Step): number[] {
  if (callee) return [callee.extras + Extra.Wrapper]
  if (!node.isWrapped && node.required.length === 0) return node.uses
  const started = (node.isWrapped ? node.edges : node.required).filter(({ isWrapped }) => isWrapped)
  return started.length === 0
    ? node.uses
    : [...node.uses, ...started.map(({ extras }) => extras + Extra.Wrapper)]
}

/** The nodes whose chunks must have run before a step does. */
export function dependenciesOf({ owners }: Link, step: Step): Node[] {
  const nodes = symbolsOf(step).map((symbol) => owners[symbol])
  if (step.node.isAsync && !step.callee) nodes.push(...step.node.imports.filter(({ isAsync }) => isAsync))
  return nodes
}
