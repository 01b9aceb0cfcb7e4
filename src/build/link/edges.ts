// Works out, for the live code, what each node waits for and whether its place in the order matters:
//
//   main.js: import { a } from './index.js'        index.js: export * from './a.js'; export * from './b.js'
//
// If these have no effects, main.js gets an edge straight to a.js, so that its chunk does not load b.js.
// No such short cut leads into or within a cycle, where the way in decides which module runs first.
import { components, depthFirst } from '../../base/walks.ts'
import { StatementKind } from '../../compile/summary/summary.ts'
import { requiredAwait } from '../../graph/binding-problems.ts'
import { type Link, type Node, Sensitivity, sensitize } from './nodes.ts'
import { Rank } from './shaker.ts'

interface Cycles {
  /** By node: the members of its cycle, if it is in one. */
  of: (Node[] | undefined)[]
  /** Which member of a cycle is entered first depends on where one comes from. This caches the answer for each importer. */
  firstMembers: Map<Node[], Map<Node, Node>>
}

function importedNodes({ kind, targets, summary: { records } }: Node): (Node | undefined)[] {
  if (kind !== 'esm') return []
  return records.every((record) => record.kind === 'import')
    ? targets
    : targets.filter((_, at) => records[at].kind === 'import')
}

function firstMemberOf({ of, firstMembers }: Cycles, cycle: Node[], from: Node): Node | undefined {
  const known = firstMembers.get(cycle) ?? new Map<Node, Node>()
  firstMembers.set(cycle, known)
  const seen = new Set<Node>()
  depthFirst(from, {
    edgesOf: importedNodes,
    enter(node) {
      if (!known.has(from) && of[node.index] === cycle) known.set(from, node)
      return !known.has(from) && seen.size < seen.add(node).size
    },
  })
  return known.get(from)
}

/** The positions in `reached`, in the order of the imports. */
function sortReached(reached: number[]): number[] {
  const order: number[] = []
  let isSorted = true
  const compare = (a: number, b: number): number =>
    reached[a] - reached[b] ||
    reached[a + 1] - reached[b + 1] ||
    (reached[a + 1] >= Rank.Owner ? reached[a + 2] - reached[b + 2] : a - b)
  for (let at = 0; at < reached.length; at += 3) {
    if (at > 0 && compare(at - 3, at) > 0) isSorted = false
    order.push(at)
  }
  return isSorted ? order : order.sort(compare)
}

function orderImports({ nodes }: Link, cycles: Cycles, node: Node, lastUser: Int32Array): Node[] {
  const { reached, targets, summary } = node
  const ownCycle = cycles.of[node.index]
  for (let record = 0; ownCycle && record < targets.length; record++) {
    const target = targets[record]
    if (target && summary.records[record].kind === 'import' && cycles.of[target.index] === ownCycle)
      reached.push(record, Rank.Target, target.index)
  }
  const imports: Node[] = []
  for (const at of sortReached(reached)) {
    let target = nodes[reached[at + 2]]
    const rank = reached[at + 1]
    const cycle = cycles.of[target.index]
    if (rank !== Rank.Target && cycle && cycle === ownCycle) continue
    // The modules in between have edges of their own that lead there, in the right order.
    if (rank === Rank.OwnerOnTheWay && !target.isInert) continue
    if (rank !== Rank.Target && cycle)
      target = firstMemberOf(cycles, cycle, targets[reached[at]] ?? target) ?? target
    if (lastUser[target.index] !== node.index) imports.push(target)
    lastUser[target.index] = node.index
  }
  return imports
}

function runsCode({ summary, liveStatements }: Node): boolean {
  return summary.statements.some(
    ({ kind }, index) => liveStatements![index] && kind !== StatementKind.Function,
  )
}

function refuseAsyncRequires(link: Link, node: Node): void {
  for (const target of node.required) {
    if (!target.isAsync) continue
    const record = node.summary.records.find(
      ({ kind }, at) => kind === 'require' && node.targets[at] === target,
    )
    link.errors.push(requiredAwait(node.module!, record!))
  }
}

/** An unused member of a cycle stays in the graph, with none of its code, for the order that its imports give. */
function keepWhole(cycle: Node[]): void {
  for (const node of cycle) {
    node.isIncluded = node.isInCycle = true
    node.liveStatements ??= new Uint8Array(node.summary.statements.length)
    // What a module sees in a cycle depends on which of them runs first.
    if (runsCode(node)) sensitize(node, Sensitivity.Acts)
  }
}

export function findEdges(link: Link): void {
  const cycles: Cycles = { of: link.nodes.map(() => undefined), firstMembers: new Map() }
  const lastUser = new Int32Array(link.nodes.length).fill(-1)
  /** Whether importing a node brings anything along, beside the symbols that are used. */
  const brings = new Uint8Array(link.nodes.length)
  for (const members of components(link.nodes, importedNodes)) {
    if (members.length > 1) for (const { index } of members) cycles.of[index] = members
    if (!members.some(({ isIncluded }) => isIncluded)) continue
    if (members.length > 1) keepWhole(members)
    let [isInert, isAsync, bringsMore] = [true, false, members.length > 1]
    for (const node of members) {
      node.imports = orderImports(link, cycles, node, lastUser)
      isInert &&= node.sensitivity === Sensitivity.None && node.imports.every((target) => target.isInert)
      isAsync ||=
        (node.summary.hasTopLevelAwait && node.sensitivity !== Sensitivity.None) ||
        node.imports.some((target) => target.isAsync)
      bringsMore ||= node.kind === 'external' || node.module?.source.style !== undefined
      bringsMore ||= node.imports.some((target) => brings[target.index] === 1)
    }
    for (const node of members) {
      node.isInert = isInert
      node.isAsync = isAsync
      brings[node.index] = Number(bringsMore || !isInert)
    }
  }

  lastUser.fill(-1)
  for (const node of link.nodes) {
    if (!node.isIncluded) continue
    for (const symbol of node.uses) lastUser[link.owners[symbol].index] = node.index
    node.imports = node.imports.filter(({ index }) => brings[index] === 1 || lastUser[index] === node.index)
    node.edges = node.required.length > 0 ? [...node.imports, ...node.required] : node.imports
    refuseAsyncRequires(link, node)
  }
}
