// `preserveModules`: a chunk for each module, which imports the others as the source does. The engine that runs
// them then keeps the order of effects, cycles included, so nothing has to be played through.
import { isInPackage } from '../../base/files/paths.ts'
import { components } from '../../base/walks.ts'
import { exportNamesOf, openStarsOf, ownExport, providersOf, starsOf } from '../../graph/exports.ts'
import { bindExport } from './bind.ts'
import { type Chunk, createChunk, type Root } from './chunk.ts'
import { Extra, type Link, type Node } from './nodes.ts'
import { listPlacements, symbolsOf } from './placements.ts'

/**
 * The modules that keep all their exports. Users may import any of the project's own. Those of a cycle have to
 * import from each other as their sources do, or another of them would run first.
 */
export function publicNodesOf({ nodes }: Link): Node[] {
  const inCycles = new Set(
    components(nodes, (node) => node.targets).flatMap((members) => (members.length > 1 ? members : [])),
  )
  const isOwn = ({ id }: Node): boolean => !isInPackage(id) && id[0] !== '\0' && !id.includes('?')
  return nodes.filter(
    (node) => node.kind === 'esm' && !node.module!.source.style && (isOwn(node) || inCycles.has(node)),
  )
}

function createOwnChunk(preserved: Node, onlyDefines: boolean): Chunk {
  return { ...createChunk(), preserved, onlyDefines }
}

/** A module that is required is wrapped. This is the file that starts it, and passes its exports on. */
function createRunner(node: Node): Chunk {
  const runner = createOwnChunk(node, false)
  return Object.assign(runner, {
    placements: [{ node, callee: node, chunk: runner }],
    imports: [node.chunk!],
  })
}

/** What a module imports, in order. In place of a package's barrel that was shaken out come the modules behind it. */
export function importsAsWritten(
  { nodes }: Link,
  { kind, targets, summary, reached, imports }: Node,
): Node[] {
  const behind = (record: number): Node[] =>
    reached
      .flatMap((value, at) => (at % 3 === 0 && value === record ? nodes[reached[at + 2]] : []))
      .filter((node) => imports.includes(node))
  return targets.flatMap((target, record) => {
    if (kind !== 'esm' || !target || summary.records[record].kind !== 'import') return []
    return target.chunk || target.kind === 'external' ? target : behind(record)
  })
}

/** The import through which an `export *` gives a name. */
function starFor(node: Node, name: string): Node | undefined {
  const { parents } = starsOf(node)
  let target: Node | undefined = providersOf(node, name)[0]
  while (target && parents.get(target) !== node) target = parents.get(target)
  return target
}

/** A name comes from the file that the source takes it from. A short cut past a barrel would start a cycle at another module. */
function routesOf(link: Link, node: Node): Chunk['routes'] {
  const routes: Chunk['routes'] = new Map()
  function add(target: Node | undefined, name: string): void {
    if (target?.kind !== 'esm' || !target.isExposed || target.isWrapped || !target.chunk || target === node)
      return
    const binding = bindExport(link, target, name)
    if (
      typeof binding === 'string' ||
      binding.property !== undefined ||
      binding.isDefaultOf ||
      routes!.has(binding.symbol)
    )
      return
    if (link.owners[binding.symbol] !== node) routes!.set(binding.symbol, { chunk: target.chunk, name })
  }
  const { imports, stars } = node.summary
  for (const { record, name } of imports) if (name !== null) add(node.targets[record], name)
  for (const name of stars.length > 0 ? exportNamesOf(node) : [])
    if (ownExport(node, name) === undefined) add(starFor(node, name), name)
  for (const target of imports.flatMap(({ record, name }) =>
    name === null ? (node.targets[record] ?? []) : [],
  ))
    for (const name of target.kind === 'esm' ? exportNamesOf(target) : []) add(target, name)
  return routes
}

export function assignOwnChunks(link: Link, roots: Root[]): Chunk[] {
  listPlacements(link, roots)
  const placements = new Set(roots.flatMap((root) => root.placements))
  const placed = new Set([...placements].map(({ node }) => node))
  const hasFile = (node: Node): boolean =>
    node.isIncluded &&
    node.kind !== 'external' &&
    !node.global &&
    (placed.has(node) || !node.module!.source.style)
  const chunks = link.nodes
    .filter(hasFile)
    .map((node) => (node.chunk = createOwnChunk(node, node.kind === 'cjs' || node.isWrapped)))
  // The facade of an external lies in the file of its one importer.
  for (const { preserved } of chunks)
    for (const target of preserved!.targets) if (target?.global) target.chunk = preserved!.chunk
  for (const placement of placements) (placement.chunk = placement.node.chunk!).placements.push(placement)

  const runners = new Map(
    chunks.flatMap(({ preserved }) => (preserved!.isWrapped ? [[preserved!, createRunner(preserved!)]] : [])),
  )
  for (const chunk of chunks) {
    const node = chunk.preserved!
    chunk.routes = routesOf(link, node)
    const imported = importsAsWritten(link, node).map(
      (target) => (!node.isWrapped && runners.get(target)) || target.chunk,
    )
    const used = chunk.placements
      .flatMap(symbolsOf)
      .flatMap((symbol) => (chunk.routes!.has(symbol) ? [] : link.owners[symbol].chunk))
    chunk.imports = [...new Set([...imported, ...used])].filter(
      (other) => other !== undefined && other !== chunk,
    ) as Chunk[]
  }
  for (const root of roots.filter(({ entryName }) => entryName !== '')) {
    root.chunk = runners.get(root.node) ?? root.node.chunk!
    root.chunk.loadedBy.push(root)
    if (root.entryName) root.chunk.entry ??= root
  }
  return [...chunks, ...runners.values()].map((chunk, index) => Object.assign(chunk, { index }))
}

/** The namespaces that `import * as` of a file gives, because the file exports no more and no less than its module. */
export function nativeNamespacesOf({ isLive }: Link, chunks: Chunk[]): Set<number> {
  const isExact = (node: Node): boolean =>
    !node.isWrapped &&
    !isLive[node.extras + Extra.Exports] &&
    openStarsOf(node).every(({ kind }) => kind === 'external')
  return new Set(
    chunks.flatMap(({ preserved }) =>
      preserved?.kind === 'esm' && isExact(preserved) ? preserved.extras + Extra.Namespace : [],
    ),
  )
}
