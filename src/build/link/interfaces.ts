// What each chunk imports from the others and exports to them. It also settles how `import('./page.js')` gets its namespace:
//
//   the chunk holds page.js and exports nothing else:     import('./page-1a2b.js')
//   the chunk also exports to other chunks:               import('./page-1a2b.js').then((chunk) => chunk.page_exports)
import { postOrder } from '../../base/walks.ts'
import { openStarsOf } from '../../graph/exports.ts'
import { namespaceOf, seenExportsOf } from './bind.ts'
import { type Chunk, exporterOf, type Placement, type Root } from './chunk.ts'
import { Extra, type Link, type Node } from './nodes.ts'
import { acts, effectOf, symbolsOf } from './placements.ts'

/** The symbols through which `importer` reaches a lazy module that is not all of a file. */
function lazySymbolsOf(importer: Node, target: Node): number[] {
  const { symbol } = namespaceOf(target, importer.module!.nodeInterop)
  return target.isWrapped ? [symbol, target.extras + Extra.Wrapper] : [symbol]
}

/** Whether `import()` in a chunk finds its target in the same file, and need not load anything. */
export function isAtHand(chunk: Chunk, target: Node): boolean {
  return (
    target.chunk === chunk &&
    !chunk.preserved &&
    (!target.isLate || target.isWrapped || chunk.entry !== undefined)
  )
}

/** The symbols that the end of an entry's file mentions, to start it and to export what it exports. */
function entrySymbolsOf(link: Link, node: Node, returnsNamespace: boolean): number[] {
  const symbols = node.isWrapped ? [node.extras + Extra.Wrapper] : []
  if (node.kind === 'facade') return [...symbols, node.extras + Extra.Exports]
  if (returnsNamespace) return [...symbols, node.extras + Extra.Namespace]
  const stars = (node.isExposed ? openStarsOf(node) : []).flatMap(({ kind, extras }) =>
    kind === 'facade' ? extras + Extra.Exports : [],
  )
  return [...symbols, ...stars, ...seenExportsOf(link, node).map(([, { symbol }]) => symbol)]
}

function importSymbols(link: Link, chunk: Chunk, returnsNamespace: boolean): void {
  const imported = new Set<number>()
  const add = (symbol: number): void => {
    const owner = link.owners[symbol]
    if (link.nativeNamespaces.has(symbol)) return void imported.add(symbol)
    if (owner.chunk === chunk) return
    imported.add(symbol)
    owner.chunk?.exportedSymbols.add(symbol)
  }
  for (const placement of chunk.placements) symbolsOf(placement).forEach(add)
  const exporter = exporterOf(chunk)
  if (exporter && !exporter.isWrapped && chunk.preserved && link.isLive[exporter.extras + Extra.Namespace])
    add(exporter.extras + Extra.Namespace)
  if (exporter) entrySymbolsOf(link, exporter, returnsNamespace).forEach(add)
  chunk.importedSymbols = [...imported]
}

/** Whether a file can have the module's exports as its own. */
function couldBeDirect(link: Link, { node, chunk }: Root): boolean {
  if (chunk?.preserved) return link.nativeNamespaces.has(node.extras + Extra.Namespace)
  if (node.kind !== 'esm' || node.isWrapped || link.isLive[node.extras + Extra.Namespace]) return false
  if (
    !chunk ||
    chunk.entry ||
    chunk.exportedSymbols.size > 0 ||
    chunk.loadedBy.length !== 1 ||
    chunk.loadedBy[0].node !== node
  )
    return false
  const isPlain = seenExportsOf(link, node).every(
    ([, { property, isDefaultOf }]) => property === undefined && !isDefaultOf,
  )
  return isPlain && openStarsOf(node).length === 0
}

/**
 * The file of a lazy import names all its chunks to set their order. Where none of the others acts, any
 * order will do. Nor does it matter for a chunk without effects, which is named after all that have some.
 */
function findImpliedImports({ owners }: Link, chunk: Chunk): void {
  if (chunk.entry || chunk.preserved) return
  const sourcesOf = ({ importedSymbols }: Chunk): (Chunk | undefined)[] =>
    importedSymbols.map((symbol) => owners[symbol].chunk)
  const isOutside = ({ chunk: other }: Placement): boolean => other !== chunk
  const needsOrder = chunk.loadedBy.some(({ placements }) => placements.filter(isOutside).some(acts))
  const hasNoEffects = ({ placements }: Chunk): boolean => !placements.some(effectOf)
  const direct = new Set(sourcesOf(chunk))
  const reached = new Set(postOrder([chunk], sourcesOf))
  chunk.impliedImports = new Set(
    chunk.imports.filter(
      (other) => reached.has(other) && !direct.has(other) && (!needsOrder || hasNoEffects(other)),
    ),
  )
}

export function connectSymbols(
  link: Link,
  chunks: Chunk[],
  roots: Root[],
  { returnsNamespace, allowsDirect }: { returnsNamespace: boolean; allowsDirect: boolean },
): void {
  for (const chunk of chunks) importSymbols(link, chunk, returnsNamespace)
  if (roots.every(({ entryName }) => entryName !== undefined)) return
  for (const chunk of chunks) if (chunk.loadedBy.length > 0) findImpliedImports(link, chunk)
  const lazyImports = chunks.flatMap((chunk) =>
    chunk.placements.flatMap(({ node, callee }) =>
      callee ? [] : node.dynamic.map((target) => ({ chunk, node, target })),
    ),
  )
  const lazyRoots = roots.filter((root) => root.entryName === undefined)
  const targetCounts = new Map<Chunk | undefined, number>()
  for (const { chunk } of lazyRoots) targetCounts.set(chunk, (targetCounts.get(chunk) ?? 0) + 1)
  const atHand = new Set(
    lazyImports.filter(({ chunk, target }) => isAtHand(chunk, target)).map(({ target }) => target),
  )
  for (const root of lazyRoots) {
    root.isDirect =
      allowsDirect &&
      targetCounts.get(root.chunk) === 1 &&
      !atHand.has(root.node) &&
      couldBeDirect(link, root)
  }
  const direct = new Set(lazyRoots.filter(({ isDirect }) => isDirect).map(({ node }) => node))
  for (const { chunk, node, target } of lazyImports) {
    if (direct.has(target)) continue
    for (const symbol of lazySymbolsOf(node, target)) {
      link.isLive[symbol] = true
      if (isAtHand(chunk, target)) node.aliases.push(symbol)
      else target.chunk!.exportedSymbols.add(symbol)
    }
  }
}
