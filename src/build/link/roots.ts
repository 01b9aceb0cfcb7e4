// Finds, for each entry and lazy import, the modules that it must load. Those that are certainly loaded by then are left out:
//
//   main.js: import './vue.js'; import('./page.js')        page.js: import './vue.js'
//
// page.js can only be reached through main.js, so vue.js is not among its own modules. If it were, vue.js would
// count as shared, and every route would carve a piece out of the main chunk.
import { depthFirst, postOrder } from '../../base/walks.ts'
import { isLoaded, type Root } from './chunk.ts'
import type { Link, Node } from './nodes.ts'

export interface LinkEntry {
  name: string
  node: Node
}

function createRoot(index: number, node: Node, loaded: Uint32Array, entry: Root | string): Root {
  const entryName = typeof entry === 'string' ? entry : undefined
  const root = {
    index,
    node,
    entryName,
    entry,
    loaded,
    own: [],
    placements: [],
    chunk: undefined,
    isDirect: false,
    styles: [],
  } as Root
  if (entryName !== undefined) root.entry = root
  return root
}

/**
 * With top-level `await`, a lazy import can load while its importer's graph is only half run.
 * From the first module that waits, nothing counts as loaded, or `await import()` could wait for itself.
 */
function markLate(link: Link, entries: LinkEntry[]): void {
  const starts = new Set([...entries.map(({ node }) => node), ...link.nodes.flatMap((node) => node.dynamic)])
  for (const start of starts) {
    if (!start.isAsync) continue
    const order = postOrder([start], (node) => node.edges)
    if (order.every((node) => node.dynamic.length === 0)) continue
    for (const node of order.slice(order.findIndex(({ isAsync }) => isAsync))) node.isLate ||= !node.isInert
  }
}

/** Says whether that took anything away. */
function intersect(target: Uint32Array, other: Uint32Array): boolean {
  let hasChanged = false
  for (let word = 0; word < target.length; word++) {
    if (target[word] & ~other[word]) hasChanged = true
    target[word] &= other[word]
  }
  return hasChanged
}

function findOwn(root: Root, visited: Int32Array, visit: number): void {
  root.own = []
  depthFirst(root.node, {
    edgesOf: (node) => node.edges,
    enter(node) {
      if (visited[node.index] === visit || isLoaded(root, node)) return false
      visited[node.index] = visit
      return true
    },
    leave: (node) => void root.own.push(node),
  })
}

/** Gives each node the list of its roots. Splitting the lists root by root makes equal ones the same array. */
function assignRoots(roots: Root[]): void {
  for (const root of roots) {
    const extended = new Map<readonly number[], readonly number[]>()
    for (const node of root.own) {
      if (!extended.has(node.roots)) extended.set(node.roots, [...node.roots, root.index])
      node.roots = extended.get(node.roots)!
    }
  }
}

/** The entries first, then the lazy imports as they are found. */
export function findRoots(link: Link, entries: LinkEntry[]): Root[] {
  markLate(link, entries)
  const words = (link.nodes.length + 31) >>> 5
  const roots = entries.map(({ name, node }, index) => createRoot(index, node, new Uint32Array(words), name))
  const lazyRoots = new Map<Node, Root>()
  const visited = new Int32Array(link.nodes.length)
  const stale = new Set(roots)
  let visit = 0
  for (const root of stale) {
    stale.delete(root)
    findOwn(root, visited, ++visit)
    const targets = new Set(root.own.flatMap((node) => node.dynamic))
    if (targets.size === 0) continue
    const available = root.loaded.slice()
    for (const { index, isLate } of root.own) if (!isLate) available[index >>> 5] |= 1 << index
    for (const target of targets) {
      let lazy = lazyRoots.get(target)
      if (lazy && !intersect(lazy.loaded, available)) continue
      if (!lazy) {
        lazy = createRoot(roots.length, target, available.slice(), root.entry)
        lazyRoots.set(target, lazy)
        roots.push(lazy)
      }
      stale.add(lazy)
    }
  }
  assignRoots(roots)
  return roots
}

export function sharesRoot({ roots: a }: Node, { roots: b }: Node): boolean {
  if (a === b) return true
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (a[i] === b[j]) return true
    if (a[i] < b[j]) i++
    else j++
  }
  return false
}

/** An entry, and the lazy imports that it can come to. */
export function lazyRootsOf(entry: Root, roots: Root[]): Root[] {
  const byNode = new Map(
    roots.filter((root) => root.entryName === undefined).map((root) => [root.node, root]),
  )
  const reached = new Set([entry])
  for (const root of reached)
    for (const node of root.own) for (const target of node.dynamic) reached.add(byNode.get(target)!)
  return [...reached]
}
