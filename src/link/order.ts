// Keeps the order of effects across chunks. A chunk runs whole, and before the chunk that imports it:
//
//   a.js: import './setup.js'; import './shared.js'        b.js: import './shared.js'
//
// Here `shared.js` has a chunk of its own and would run before `setup.js`, which is in the file of `a`.
// So each root's load is played through, and compared with the order in the source. A module that
// would run too soon is wrapped: its chunk only defines `init_shared`, and `a` calls that in its place.
// Nothing is wrapped where the order holds, and no file is added where it does not.
import { depthFirst } from '../graph/walks.ts'
import { type Chunk, isLoaded, type Root, type Step } from './chunk.ts'
import { assignChunks, type ManualChunks } from './chunks.ts'
import { type Link, type Node, Sensitivity } from './nodes.ts'
import { effectOf, listSteps, wrap } from './steps.ts'

/** After this many rounds a root that is still out of order is wrapped whole, which always ends it. */
const CAREFUL_ROUNDS = 6

/** The steps whose order matters. Starting a wrapped module again does nothing. */
function effectSteps(steps: Step[]): Step[] {
  const seen = new Set<Node | undefined>([undefined])
  return steps.filter((step) => seen.size < seen.add(effectOf(step)).size)
}

function playThrough(root: Root): Step[] {
  const seen = new Set<Chunk>()
  const steps: Step[][] = []
  const wasLoaded = ({ steps: [first], manualName, steps: all }: Chunk): boolean =>
    root.entryName === undefined &&
    (manualName === undefined ? isLoaded(root, first.node) : all.some(({ node }) => isLoaded(root, node)))
  depthFirst(root.chunk!, {
    edgesOf: (chunk) => chunk.imports,
    enter: (chunk) => seen.size < seen.add(chunk).size && !wasLoaded(chunk),
    leave: (chunk) => void steps.push(chunk.steps),
  })
  return steps.flat()
}

function acts({ node, callee }: Step): boolean {
  return callee !== undefined || node.sensitivity === Sensitivity.Acts
}

/** Steps that only read may swap places, as long as each stays between the same two that act. */
function findFirstTooSoon(expected: Step[], actual: Step[]): Step | undefined {
  /** For each effect, how many have to come before it. */
  const earliest = new Map<Node | undefined, number>()
  let afterLastAct = 0
  expected.forEach((step, at) => {
    earliest.set(effectOf(step), acts(step) ? at : afterLastAct)
    if (acts(step)) afterLastAct = at + 1
  })
  return actual.find((step, at) => at < (earliest.get(effectOf(step)) ?? Infinity))
}

/** The nodes to wrap so that the first step that runs too soon no longer does. */
function findTooSoon(root: Root): Node[] {
  const early = findFirstTooSoon(effectSteps(root.steps), effectSteps(playThrough(root)))
  if (!early) return []
  const { steps } = early.chunk!
  return steps.slice(steps.indexOf(early)).map(({ node }) => node)
}

/** A chunk that counts as loaded while some of it still waits would make `await import()` wait for itself. */
function findHalfLoaded({ steps, entry }: Chunk): Node[] {
  const late = steps.map(({ node }) => node).filter((node) => node.isLate && !node.isWrapped)
  return entry || late.length === steps.length ? [] : late
}

export function splitInOrder(link: Link, roots: Root[], manual: ManualChunks): Chunk[] {
  for (let round = 1; ; round++) {
    listSteps(link, roots)
    const chunks = assignChunks(link, roots, manual)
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
