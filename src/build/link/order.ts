// Keeps the order of effects across chunks. A chunk runs whole, and before the chunk that imports it:
//
//   a.js: import './setup.js'; import './shared.js'        b.js: import './shared.js'
//
// Here `shared.js` has a chunk of its own and would run before `setup.js`, which is in the file of `a`.
// So each root's load is played through, and compared with the order in the source. A module that
// would run too soon is wrapped: its chunk only defines `init_shared`, and `a` calls that in its place.
// Nothing is wrapped where the order holds, and no file is added where it does not.
import { depthFirst } from '../../base/walks.ts'
import { type Chunk, isLoaded, type Placement, type Root } from './chunk.ts'
import { assignChunks, type ChunkRules } from './chunks.ts'
import type { Link, Node } from './nodes.ts'
import { acts, effectOf, listPlacements, wrap } from './placements.ts'

/** After this many rounds a root that is still out of order is wrapped whole, which always ends it. */
const CAREFUL_ROUNDS = 6

/** The placements whose order matters. Starting a wrapped module again does nothing. */
function effectPlacements(placements: Placement[]): Placement[] {
  const seen = new Set<Node | undefined>([undefined])
  return placements.filter((placement) => seen.size < seen.add(effectOf(placement)).size)
}

function playThrough(root: Root): Placement[] {
  const seen = new Set<Chunk>()
  const placements: Placement[][] = []
  const wasLoaded = ({ placements: [first], manualName, placements: all }: Chunk): boolean =>
    root.entryName === undefined &&
    (manualName === undefined ? isLoaded(root, first.node) : all.some(({ node }) => isLoaded(root, node)))
  depthFirst(root.chunk!, {
    edgesOf: (chunk) => chunk.imports,
    enter: (chunk) => seen.size < seen.add(chunk).size && !wasLoaded(chunk),
    leave: (chunk) => void placements.push(chunk.placements),
  })
  return placements.flat()
}

/** Placements that only read may swap places, as long as each stays between the same two that act. */
function findFirstTooSoon(expected: Placement[], actual: Placement[]): Placement | undefined {
  /** For each effect, how many have to come before it. */
  const earliest = new Map<Node | undefined, number>()
  let afterLastAct = 0
  expected.forEach((placement, at) => {
    earliest.set(effectOf(placement), acts(placement) ? at : afterLastAct)
    if (acts(placement)) afterLastAct = at + 1
  })
  return actual.find((placement, at) => at < (earliest.get(effectOf(placement)) ?? Infinity))
}

/** The nodes to wrap so that the first placement that runs too soon no longer does. */
function findTooSoon(root: Root): Node[] {
  const early = findFirstTooSoon(effectPlacements(root.placements), effectPlacements(playThrough(root)))
  if (!early) return []
  const { placements } = early.chunk!
  return placements.slice(placements.indexOf(early)).map(({ node }) => node)
}

/** A chunk that counts as loaded while some of it still waits would make `await import()` wait for itself. */
function findHalfLoaded({ placements, entry }: Chunk): Node[] {
  const late = placements.map(({ node }) => node).filter((node) => node.isLate && !node.isWrapped)
  return entry || late.length === placements.length ? [] : late
}

export function splitInOrder(link: Link, roots: Root[], rules: ChunkRules): Chunk[] {
  for (let round = 1; ; round++) {
    listPlacements(link, roots)
    const chunks = assignChunks(link, roots, rules)
    if (chunks.length === 1) return chunks
    const misplaced = chunks.flatMap(findHalfLoaded)
    for (const root of roots) {
      const nodes = findTooSoon(root)
      for (const node of nodes.length > 0 && round > CAREFUL_ROUNDS ? [...nodes, ...root.own] : nodes)
        misplaced.push(node)
    }
    if (misplaced.length === 0) return chunks
    wrap(misplaced)
  }
}
