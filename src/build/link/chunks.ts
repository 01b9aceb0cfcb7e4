// Puts placements into chunks. Modules go together when the same roots load them, so no root loads what it does not import:
//
//   a.js: import './x.js'; import './y.js'        b.js: import './y.js'
//
// x.js goes into the chunk of `a`, and y.js into one that both import. Chunks that import each other in a
// circle are merged. Whether all this keeps the order of effects is for order.ts to say.
import { components } from '../../base/walks.ts'
import { type Chunk, createChunk, type Placement, type Root } from './chunk.ts'
import type { Link, Node } from './nodes.ts'
import { dependenciesOf, effectOf, sizeOf } from './placements.ts'

export type ManualChunks = ReadonlyMap<Node, string>

export interface ChunkRules {
  manual: ManualChunks
  /** An entry is renamed whenever a lazy import that it comes to is, so its code had better lie elsewhere. */
  keepsEntriesSmall: boolean
}

/** In characters of live code. Less than this costs less to download again than one more request does. */
const LARGEST_ENTRY = 20_000

function place(placement: Placement, chunk: Chunk): void {
  chunk.placements.push(placement)
  placement.chunk = chunk
  if (!placement.callee) placement.node.chunk = chunk
}

function groupPlacements(placements: Placement[], manual: ManualChunks): Chunk[] {
  const [early, late] = [new Map<unknown, Chunk>(), new Map<unknown, Chunk>()]
  const chunks: Chunk[] = []
  for (const placement of placements) {
    const { node } = placement
    const manualName = manual.get(node)
    const group = node.isLate && !node.isWrapped && manualName === undefined ? late : early
    const key = manualName ?? node.roots
    let chunk = group.get(key)
    if (!chunk) {
      group.set(key, (chunk = createChunk(manualName)))
      chunks.push(chunk)
    }
    place(placement, chunk)
  }
  return chunks
}

/** All chunks of a root: those with effects in the order of these, then the rest. */
function chunksOf(root: Root): Set<Chunk> {
  const chunks = new Set<Chunk>()
  for (const placement of root.placements) if (effectOf(placement)) chunks.add(placement.chunk!)
  for (const placement of root.placements) chunks.add(placement.chunk!)
  return chunks
}

/** A chunk imports what its code needs. The file that a root loads also imports all of that root's chunks. */
function connect(link: Link, chunks: Chunk[], roots: Root[]): void {
  for (const chunk of chunks) chunk.loadedBy = []
  for (const root of roots) {
    if (root.entryName === undefined) root.chunk = root.node.chunk
    if (root.entryName !== undefined || root.own.length > 0) root.chunk?.loadedBy.push(root)
  }
  chunks.forEach((chunk, index) => {
    chunk.index = index
    chunk.imports = []
    if (chunks.length === 1) return
    const imports = new Set<Chunk | undefined>(chunk.loadedBy.flatMap((root) => [...chunksOf(root)]))
    for (const placement of chunk.placements)
      for (const node of dependenciesOf(link, placement)) imports.add(node.chunk)
    chunk.imports = [...imports].filter((other) => other !== undefined && other !== chunk) as Chunk[]
  })
}

function mergeCycles(chunks: Chunk[], placements: Placement[]): Chunk[] {
  const groups = components(chunks, (chunk) => chunk.imports)
  if (groups.length === chunks.length) return chunks
  const merged = new Map<Chunk, Chunk>()
  for (const members of groups) {
    const chunk = createChunk(members.find(({ manualName }) => manualName)?.manualName)
    for (const member of members) merged.set(member, chunk)
  }
  for (const placement of placements) place(placement, merged.get(placement.chunk!)!)
  return [...new Set(merged.values())].sort(
    (a, b) => placements.indexOf(a.placements[0]) - placements.indexOf(b.placements[0]),
  )
}

/** The nodes that code in other chunks imports, at once or lazily. */
function wantedFromOutside(link: Link, chunks: Chunk[]): Set<Node> {
  const wanted = new Set<Node>()
  for (const chunk of chunks) {
    for (const placement of chunk.placements) {
      if (chunks.length > 1)
        for (const node of dependenciesOf(link, placement)) if (node.chunk !== chunk) wanted.add(node)
      // A chunk that waits may not have run the target yet, so it has to import even its own.
      for (const node of placement.node.dynamic) if (node.chunk !== chunk || node.isLate) wanted.add(node)
    }
  }
  return wanted
}

/** How many of a chunk's first placements have to stay in it, because other files or each other need them. */
function countShared(link: Link, chunk: Chunk, wanted: Set<Node>): number {
  const { placements } = chunk
  let count = placements.findLastIndex(({ node, callee }) => !callee && wanted.has(node)) + 1
  if (count === 0) return 0
  const positions = new Map(
    placements.flatMap(({ node, callee }, position) => (callee ? [] : [[node, position] as const])),
  )
  for (let position = 0; position < count; position++) {
    for (const node of [
      ...dependenciesOf(link, placements[position]),
      ...placements[position].node.dynamic,
    ]) {
      count = Math.max(count, (positions.get(node) ?? -1) + 1)
    }
  }
  return count
}

/**
 * Backends add a query to an entry's URL, so a chunk that imported the entry's file would run it twice.
 * That file therefore takes only the last placements of the entry's own chunk: those that nothing else needs.
 */
function createEntryChunk(link: Link, root: Root, wanted: Set<Node>): Chunk {
  const entryChunk = (root.chunk = createChunk(undefined, root))
  const isOwn = ({ node }: Placement): boolean => node.roots.length === 1 && node.roots[0] === root.index
  const last = root.placements.findLast(isOwn)
  const chunk = last?.chunk
  if (chunk && chunk.manualName === undefined && chunk.placements.every(isOwn)) {
    for (const placement of chunk.placements.splice(countShared(link, chunk, wanted)))
      place(placement, entryChunk)
  }
  return entryChunk
}

/** Whether there is enough to move out of an entry's file. The entry's own module stays in any case. */
export function isLarge(placements: Placement[], entry: Root): boolean {
  return (
    placements.reduce((sum, each) => sum + (each.node === entry.node ? 0 : sizeOf(each)), 0) > LARGEST_ENTRY
  )
}

/** Moves all but the entry's own module, which may look at its URL, into a file that only the entry imports. */
function createCoreChunk(link: Link, root: Root): Chunk[] {
  const entryChunk = root.chunk!
  if (!root.own.some(({ dynamic }) => dynamic.length > 0) || !isLarge(entryChunk.placements, root)) return []
  const others = new Set(entryChunk.placements.flatMap(({ node }) => (node === root.node ? [] : node)))
  const chunk = createChunk()
  chunk.coreOf = root
  for (const placement of entryChunk.placements.splice(0, countShared(link, entryChunk, others)))
    place(placement, chunk)
  return [chunk]
}

export function assignChunks(link: Link, roots: Root[], { manual, keepsEntriesSmall }: ChunkRules): Chunk[] {
  const placements =
    roots.length === 1 ? roots[0].placements : [...new Set(roots.flatMap((root) => root.placements))]
  const lazyRoots = roots.filter((root) => root.entryName === undefined)
  for (const node of link.nodes) node.chunk = undefined
  let chunks = groupPlacements(placements, manual)
  for (let before; before !== chunks;) {
    connect(link, (before = chunks), lazyRoots)
    chunks = mergeCycles(chunks, placements)
  }
  const wanted = wantedFromOutside(link, chunks)
  const entryChunks = roots.flatMap((root) =>
    root.entryName === undefined ? [] : createEntryChunk(link, root, wanted),
  )
  const coreChunks = keepsEntriesSmall
    ? entryChunks.flatMap(({ entry }) => createCoreChunk(link, entry!))
    : []
  chunks = [...entryChunks, ...coreChunks, ...chunks.filter((chunk) => chunk.placements.length > 0)]
  connect(link, chunks, roots)
  return chunks
}

/** One file for an entry and its lazy imports. What only defines comes first, as a lazy import may run at any `await`. */
export function assignOneChunk([entry, ...lazyRoots]: Root[]): Chunk[] {
  const chunk = createChunk(undefined, entry)
  const onlyDefines = ({ node, callee }: Placement): boolean => !callee && (node.isInert || node.isWrapped)
  const definitions =
    lazyRoots.length > 0
      ? [...entry.placements.filter(onlyDefines), ...lazyRoots.flatMap((root) => root.placements)]
      : []
  for (const placement of new Set([...definitions, ...entry.placements])) place(placement, chunk)
  for (const root of [entry, ...lazyRoots]) root.chunk = chunk
  chunk.index = 0
  chunk.loadedBy = [entry]
  return [chunk]
}
