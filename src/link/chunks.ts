// Puts steps into chunks. Modules go together when the same roots load them, so no root loads what it
// does not import. Whether that keeps the order of effects is for order.ts to say.
import { components } from '../graph/walks.ts'
import { type Chunk, createChunk, type Root, type Step } from './chunk.ts'
import type { Link, Node } from './nodes.ts'
import { dependenciesOf, effectOf } from './steps.ts'

export type ManualChunks = ReadonlyMap<Node, string>

function place(step: Step, chunk: Chunk): void {
  chunk.steps.push(step)
  step.chunk = chunk
  if (!step.callee) step.node.chunk = chunk
}

function groupSteps(steps: Step[], manual: ManualChunks): Chunk[] {
  const [early, late] = [new Map<unknown, Chunk>(), new Map<unknown, Chunk>()]
  const chunks: Chunk[] = []
  for (const step of steps) {
    const { node } = step
    const manualName = manual.get(node)
    const group = node.isLate && !node.isWrapped && manualName === undefined ? late : early
    const key = manualName ?? node.roots
    let chunk = group.get(key)
    if (!chunk) {
      group.set(key, (chunk = createChunk(manualName)))
      chunks.push(chunk)
    }
    place(step, chunk)
  }
  return chunks
}

/** All chunks of a root: those with effects in the order of these, then the rest. */
function chunksOf(root: Root): Set<Chunk> {
  const chunks = new Set<Chunk>()
  for (const step of root.steps) if (effectOf(step)) chunks.add(step.chunk!)
  for (const step of root.steps) chunks.add(step.chunk!)
  return chunks
}

/** A chunk imports what its code needs. The file that a root loads also imports all of that root's chunks. */
function connect(link: Link, chunks: Chunk[], roots: Root[]): void {
  for (const chunk of chunks) chunk.homeOf = []
  for (const root of roots) {
    if (root.entryName === undefined) root.chunk = root.node.chunk
    if (root.entryName !== undefined || root.own.length > 0) root.chunk?.homeOf.push(root)
  }
  chunks.forEach((chunk, index) => {
    chunk.index = index
    chunk.imports = []
    if (chunks.length === 1) return
    const imports = new Set<Chunk | undefined>(chunk.homeOf.flatMap((root) => [...chunksOf(root)]))
    for (const step of chunk.steps) for (const node of dependenciesOf(link, step)) imports.add(node.chunk)
    chunk.imports = [...imports].filter((other) => other !== undefined && other !== chunk) as Chunk[]
  })
}

function mergeCycles(chunks: Chunk[], steps: Step[]): Chunk[] {
  const groups = components(chunks, (chunk) => chunk.imports)
  if (groups.length === chunks.length) return chunks
  const merged = new Map<Chunk, Chunk>()
  for (const members of groups) {
    const chunk = createChunk(members.find(({ manualName }) => manualName)?.manualName)
    for (const member of members) merged.set(member, chunk)
  }
  for (const step of steps) place(step, merged.get(step.chunk!)!)
  return [...new Set(merged.values())].sort((a, b) => steps.indexOf(a.steps[0]) - steps.indexOf(b.steps[0]))
}

/** The nodes that code in other chunks imports, at once or lazily. */
function wantedFromOutside(link: Link, chunks: Chunk[]): Set<Node> {
  const wanted = new Set<Node>()
  for (const chunk of chunks) {
    for (const step of chunk.steps) {
      if (chunks.length > 1)
        for (const node of dependenciesOf(link, step)) if (node.chunk !== chunk) wanted.add(node)
      // A chunk that waits may not have run the target yet, so it has to import even its own.
      for (const node of step.node.dynamic) if (node.chunk !== chunk || node.isLate) wanted.add(node)
    }
  }
  return wanted
}

/** How many of a chunk's first steps have to stay in it, because other files or each other need them. */
function countShared(link: Link, chunk: Chunk, wanted: Set<Node>): number {
  const { steps } = chunk
  let count = steps.findLastIndex(({ node, callee }) => !callee && wanted.has(node)) + 1
  if (count === 0) return 0
  const positions = new Map(
    steps.flatMap(({ node, callee }, position) => (callee ? [] : [[node, position] as const])),
  )
  for (let position = 0; position < count; position++) {
    for (const node of [...dependenciesOf(link, steps[position]), ...steps[position].node.dynamic]) {
      count = Math.max(count, (positions.get(node) ?? -1) + 1)
    }
  }
  return count
}

/**
 * Backends add a query to an entry's URL, so a chunk that imported the entry's file would run it twice.
 * That file therefore takes only the last steps of the entry's own chunk: those that nothing else needs.
 */
function createEntryChunk(link: Link, root: Root, wanted: Set<Node>): Chunk {
  const entryChunk = (root.chunk = createChunk(undefined, root))
  const isOwn = ({ node }: Step): boolean => node.roots.length === 1 && node.roots[0] === root.index
  const last = root.steps.findLast(isOwn)
  const chunk = last?.chunk
  if (chunk && chunk.manualName === undefined && chunk.steps.every(isOwn)) {
    for (const step of chunk.steps.splice(countShared(link, chunk, wanted))) place(step, entryChunk)
  }
  return entryChunk
}

export function assignChunks(link: Link, roots: Root[], manual: ManualChunks): Chunk[] {
  const steps = roots.length === 1 ? roots[0].steps : [...new Set(roots.flatMap((root) => root.steps))]
  const lazyRoots = roots.filter((root) => root.entryName === undefined)
  for (const node of link.nodes) node.chunk = undefined
  let chunks = groupSteps(steps, manual)
  for (let before; before !== chunks;) {
    connect(link, (before = chunks), lazyRoots)
    chunks = mergeCycles(chunks, steps)
  }
  const wanted = wantedFromOutside(link, chunks)
  const entryChunks = roots.flatMap((root) =>
    root.entryName === undefined ? [] : createEntryChunk(link, root, wanted),
  )
  chunks = [...entryChunks, ...chunks.filter((chunk) => chunk.steps.length > 0)]
  connect(link, chunks, roots)
  return chunks
}

/** One file for an entry and its lazy imports. What only defines comes first, as a lazy import may run at any `await`. */
export function assignOneChunk([entry, ...lazyRoots]: Root[]): Chunk[] {
  const chunk = createChunk(undefined, entry)
  const onlyDefines = ({ node, callee }: Step): boolean => !callee && (node.isInert || node.isWrapped)
  const definitions =
    lazyRoots.length > 0
      ? [...entry.steps.filter(onlyDefines), ...lazyRoots.flatMap((root) => root.steps)]
      : []
  for (const step of new Set([...definitions, ...entry.steps])) place(step, chunk)
  for (const root of [entry, ...lazyRoots]) root.chunk = chunk
  chunk.index = 0
  chunk.homeOf = [entry]
  return [chunk]
}
