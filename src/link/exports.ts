// What a module exports, by itself and through `export *`.
import { depthFirst } from '../graph/walks.ts'
import type { Node } from './nodes.ts'

/** Node's name for the export that `require` gives instead of the namespace. Imports never see it. */
export const REQUIRED_EXPORT = 'module.exports'

export interface Stars {
  /** The modules that have each name of their own. */
  providers: Map<string, Node[]>
  /** CommonJS and externals, whose names are not known until they run. */
  open: Node[]
  /** For each module behind a star, the one whose star leads to it. */
  parents: Map<Node, Node>
  /** Whether some star's module was never read. */
  isPartial: boolean
}

const FEW_EXPORTS = 8
const ownTables = new WeakMap<Node, Map<string, number>>()
const starTables = new WeakMap<Node, Stars>()

/** The module's own symbol behind an export. */
export function ownExport(node: Node, name: string): number | undefined {
  const { exports } = node.summary
  if (exports.length <= FEW_EXPORTS) {
    for (const binding of exports) if (binding.name === name) return binding.symbol
    return undefined
  }
  let table = ownTables.get(node)
  if (!table) ownTables.set(node, (table = new Map(exports.map((binding) => [binding.name, binding.symbol]))))
  return table.get(name)
}

function starTargets(node: Node): (Node | undefined)[] {
  return node.summary.stars.map((record) => node.targets[record])
}

export function starsOf(start: Node): Stars {
  const known = starTables.get(start)
  if (known) return known
  const stars: Stars = { providers: new Map(), open: [], parents: new Map(), isPartial: false }
  depthFirst(start, {
    edgesOf: starTargets,
    enter(node, parent) {
      stars.isPartial ||= starTargets(node).includes(undefined)
      if (!parent) return true
      if (node === start || stars.parents.has(node)) return false
      stars.parents.set(node, parent)
      if (node.kind !== 'esm') stars.open.push(node)
      for (const { name } of node.summary.exports) {
        if (name === 'default' || name === REQUIRED_EXPORT) continue
        const providers = stars.providers.get(name)
        if (providers) providers.push(node)
        else stars.providers.set(name, [node])
      }
      return true
    },
  })
  starTables.set(start, stars)
  return stars
}

/** The modules whose export of `name` the stars of `start` reach. One that has it hides those behind it. */
export function providersOf(start: Node, name: string): Node[] {
  const all = starsOf(start).providers.get(name) ?? []
  if (all.length < 2) return all
  const seen = new Set<Node>()
  const visible: Node[] = []
  depthFirst(start, {
    edgesOf: starTargets,
    enter(node) {
      if (seen.has(node)) return false
      seen.add(node)
      if (ownExport(node, name) === undefined) return true
      visible.push(node)
      return false
    },
  })
  return visible
}

export function openStarsOf(node: Node): Node[] {
  return node.summary.stars.length > 0 ? starsOf(node).open : []
}

/** Sorted. Some may yet prove ambiguous, or to be types. */
export function exportNamesOf(node: Node): string[] {
  const names = new Set(node.summary.exports.map(({ name }) => name))
  if (node.summary.stars.length > 0) for (const name of starsOf(node).providers.keys()) names.add(name)
  names.delete(REQUIRED_EXPORT)
  return [...names].sort()
}
