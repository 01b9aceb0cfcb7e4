import { type Diagnostic, errorOf, inOrder, VoltError, warningOf } from '../../base/diagnostics/diagnostic.ts'
import { locateInModule } from '../../compile/compiled-module.ts'
import type { GraphModule } from '../../graph/graph.ts'
import type { Format } from '../render/formats/format.ts'
import { bindImports } from './bind.ts'
import type { Chunk, Root } from './chunk.ts'
import { assignOneChunk, type ManualChunks } from './chunks.ts'
import { findEdges } from './edges.ts'
import { connectSymbols } from './interfaces.ts'
import { createLink, Extra, type GlobalOf, type Link, type Node, staticTargetsOf } from './nodes.ts'
import { splitInOrder } from './order.ts'
import { listPlacements, wrap, wrapRequired } from './placements.ts'
import { assignOwnChunks, nativeNamespacesOf, publicNodesOf } from './preserve.ts'
import { findRoots } from './roots.ts'
import { shake } from './shake.ts'
import { orderStyles } from './styles.ts'

export interface LinkOptions {
  format: Format
  globalName: string | undefined
  isForNode: boolean
  /** Whether an entry with only a default export is that value. */
  unwrapsDefault?: boolean
  preserveModules?: boolean
  /** Without it there is one entry, and one file. */
  codeSplitting: boolean
  /** Whether the names of lazy chunks are to stay out of all files but small ones. */
  stableChunks?: boolean
  /** The chunk that the config asks for a module to be in. */
  chunkNameOf?: (id: string) => string | undefined
}

/** Entries that were linked together, and so share their modules. */
export interface Program {
  options: LinkOptions
  link: Link
  roots: Root[]
  chunks: Chunk[]
}

/** A script has no imports, so there every external that is used needs a global. */
function globalFinder({ format, isForNode }: LinkOptions, warnings: Diagnostic[]): GlobalOf {
  return ({ id, external }, importer, index) => {
    const { global } = external!
    const { kind, bare, start, end } = importer.compiled.summary.records[index]
    if (!format.isModule && !format.usesGlobals) return kind === 'import' ? id : undefined
    // A package may try for one that is not there, which must not be asked of a module loader up front.
    if (global !== undefined || format.isModule || kind === 'dynamic' || (isForNode && kind === 'require'))
      return global
    const guess = id.replace(/(?:^|[^\w$]+)([\w$]?)/g, (_, letter: string) => letter.toUpperCase())
    const message = `The external "${id}" has no global name, so "${guess}" is assumed`
    const notes = [`Name it in the config: external: { ${JSON.stringify(id)}: '${guess}' }.`]
    if (!bare && !isForNode)
      warnings.push(
        warningOf('unnamed-global', message, {
          location: locateInModule(importer.compiled, start, end),
          notes,
        }),
      )
    return guess
  }
}

/** A chunk that the config names also takes what its modules import, unless another such chunk has that. */
function manualChunksOf({ nodes }: Link, { chunkNameOf }: LinkOptions): ManualChunks {
  const names = new Map<Node, string>()
  for (const node of chunkNameOf ? nodes : []) {
    const name = node.module && chunkNameOf!(node.id)
    if (name) names.set(node, name)
  }
  // A module such as `vue` only passes names on. It is shaken out, but stands for the modules behind it.
  for (const [node, name] of names)
    for (const target of node.isIncluded ? node.edges : staticTargetsOf(node))
      if (!names.has(target)) names.set(target, name)
  return names
}

function joinInOneChunk(link: Link, roots: Root[]): Chunk[] {
  wrap(roots.slice(1).flatMap((root) => root.own))
  listPlacements(link, roots)
  return assignOneChunk(roots)
}

function throwErrors({ errors }: Link): void {
  if (errors.length > 0) throw new VoltError(inOrder(errors))
}

/** Only an ES module can wait for its importers. An iife can too, as nothing imports it. */
function refuseAwait(link: Link, { format }: LinkOptions): void {
  if (format.rollupName !== 'cjs' && format.rollupName !== 'umd') return
  for (const { id, isIncluded, summary } of link.nodes) {
    if (!isIncluded || !summary.hasTopLevelAwait) continue
    const notes = ['Use the format esm, or move the await into a function.']
    link.errors.push(
      errorOf('top-level-await', `The format ${format.rollupName} cannot hold this file's top-level await`, {
        file: id,
        notes,
      }),
    )
  }
}

function chunksOf(link: Link, roots: Root[], options: LinkOptions): Chunk[] {
  if (options.preserveModules) return assignOwnChunks(link, roots)
  if (!options.codeSplitting) return joinInOneChunk(link, roots)
  return splitInOrder(link, roots, {
    manual: manualChunksOf(link, options),
    keepsEntriesSmall: options.stableChunks === true,
  })
}

export function linkProgram(entries: { name: string; module: GraphModule }[], options: LinkOptions): Program {
  const { format, isForNode, preserveModules } = options
  const warnings: Diagnostic[] = []
  const { link, startNodes } = createLink(
    entries.map(({ module }) => module),
    {
      globalOf: globalFinder(options, warnings),
      hasRequire: isForNode || format.rollupName === 'cjs',
      loadsExternals: format.rollupName === 'cjs' || format.rollupName === 'umd',
      sharesFacades: !preserveModules,
    },
  )
  link.warnings = warnings
  if (warnings.length > 0)
    for (const node of link.nodes) node.hasWarnings = node.targets.some((target) => target?.global)
  bindImports(link)
  throwErrors(link)
  const others = preserveModules ? publicNodesOf(link).filter((node) => !startNodes.includes(node)) : []
  shake(link, [...startNodes, ...others])
  const returnsNamespace = options.globalName !== undefined || format.rollupName === 'umd'
  if (returnsNamespace)
    for (const node of startNodes) link.isLive[node.extras + Extra.Namespace] = node.kind === 'esm'
  findEdges(link)
  refuseAwait(link, options)
  throwErrors(link)
  const named = entries.map(({ name }, index) => ({ name, node: startNodes[index] }))
  // A root without a name only sees to it that its module is placed.
  const placing = findRoots(link, [...named, ...others.map((node) => ({ name: '', node }))])
  wrapRequired(link)
  const chunks = chunksOf(link, placing, options)
  if (preserveModules && format.isModule) link.nativeNamespaces = nativeNamespacesOf(link, chunks)
  const roots = placing.filter(({ entryName }) => entryName !== '')
  connectSymbols(link, chunks, roots, { returnsNamespace, allowsDirect: format.isModule })
  orderStyles(link, roots)
  return { options, link, roots, chunks }
}
