// Works out, for the live code, what each node waits for and whether its place in the order matters.
import { requiredAwait } from '../graph/binding-problems.ts'
import { components } from '../graph/walks.ts'
import { StatementKind } from '../summary/summary.ts'
import { type Link, type Node, Sensitivity, sensitize } from './nodes.ts'
import { Rank } from './shake.ts'

/** The nodes in `reached`, each once, in the order of the imports. */
function orderReached({ nodes }: Link, { reached, index }: Node, lastUser: Int32Array): Node[] {
  const order: number[] = []
  let isSorted = true
  const compare = (a: number, b: number): number =>
    reached[a] - reached[b] ||
    reached[a + 1] - reached[b + 1] ||
    (reached[a + 1] === Rank.Owner ? reached[a + 2] - reached[b + 2] : a - b)
  for (let at = 0; at < reached.length; at += 3) {
    if (at > 0 && compare(at - 3, at) > 0) isSorted = false
    order.push(at)
  }
  if (!isSorted) order.sort(compare)
  const imports: Node[] = []
  for (const at of order) {
    if (lastUser[reached[at + 2]] !== index) imports.push(nodes[reached[at + 2]])
    lastUser[reached[at + 2]] = index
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

export function findEdges(link: Link): void {
  const included = link.nodes.filter((node) => node.isIncluded)
  const lastUser = new Int32Array(link.nodes.length).fill(-1)
  for (const node of included) node.imports = orderReached(link, node, lastUser)

  /** Whether importing a node brings anything along, beside the symbols that are used. */
  const brings = new Uint8Array(link.nodes.length)
  for (const members of components(included, (node) => node.imports)) {
    let [isInert, isAsync, bringsMore] = [true, false, false]
    for (const node of members) {
      // In a cycle, what a module sees depends on which of them runs first.
      if (members.length > 1 && runsCode(node)) sensitize(node, Sensitivity.Acts)
      isInert &&= node.sensitivity === Sensitivity.None && node.imports.every((target) => target.isInert)
      isAsync ||= node.summary.hasTopLevelAwait || node.imports.some((target) => target.isAsync)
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
  for (const node of included) {
    for (const symbol of node.uses) lastUser[link.owners[symbol].index] = node.index
    node.imports = node.imports.filter(({ index }) => brings[index] === 1 || lastUser[index] === node.index)
    node.edges = node.required.length > 0 ? [...node.imports, ...node.required] : node.imports
    refuseAsyncRequires(link, node)
  }
}
