// The body of one chunk: all but its imports and the helpers.
import { createWriter, textOf, write, type Writer } from '../../compile/print/writer.ts'
import { openStarsOf } from '../../graph/exports.ts'
import type { Chunk, Placement } from '../link/chunk.ts'
import { Extra, type Node } from '../link/nodes.ts'
import { type ChunkContext, type ProgramContext, routeOf } from './context.ts'
import { printHelpers } from './helpers.ts'
import { planInlining } from './inlining.ts'
import { callText, hoistedText, printNode } from './node.ts'
import { findPrivateSymbols } from './private-symbols.ts'
import { renderOnce } from './reuse.ts'
import { divideChunk, findShared, forEachUse } from './sections.ts'
import { declaredBy, nameSymbols } from './symbol-names.ts'

/** A stretch of a chunk's text. */
export interface Section {
  writer: Writer
  /**
   * What minifying it by itself has to keep: its text, which is not a whole statement; every top-level
   * name; or the names that other sections need.
   */
  keeps: 'text' | 'names' | string[]
}

export interface RenderedText {
  chunk: Chunk
  sections: Section[]
  /** Whether the sections are to be minified one by one. */
  isDivided: boolean
  exports: string[]
  /** The top-level names that are as short as they should be. */
  keptNames: string[]
  /** Whether other bundlers will read it, and so need its pure annotations. */
  isLibrary?: boolean
  /** Characters by placement. */
  lengths: number[]
}

export function textSection(text: string): Section {
  const writer = createWriter()
  write(writer, text)
  return { writer, keeps: 'text' }
}

/** A chunk without its helpers, whose place is known only once every chunk has said which it uses. */
export interface ChunkDraft extends RenderedText {
  imports: string
  usedHelpers: Set<number>
  usesScriptUrl: boolean
}

export function emptyDraft(chunk: Chunk): ChunkDraft {
  return {
    chunk,
    sections: [],
    isDivided: false,
    exports: [],
    keptNames: [],
    lengths: [],
    imports: '',
    usedHelpers: new Set(),
    usesScriptUrl: false,
  }
}

interface Printed extends Pick<ChunkDraft, 'lengths' | 'usedHelpers' | 'usesScriptUrl'> {
  writer: Writer
}

/** The calls of wrapped modules that an earlier one in the chunk makes needless. */
function findRepeatedCalls(placements: Placement[]): Set<Placement> {
  const called = new Set<Node>()
  return new Set(placements.filter(({ callee }) => callee && called.size === called.add(callee).size))
}

function printPlacements(outer: ChunkContext, placements: Placement[], repeated: Set<Placement>): Printed {
  const context = { ...outer, usedHelpers: new Set<number>() }
  const writer = createWriter(
    placements.reduce((sum, { node }) => sum + 4 + node.summary.sites.length / 2, 0) | 0,
  )
  const lengths = placements.map((placement) => {
    const start = writer.length
    if (!placement.callee) printNode(writer, context, placement.node)
    else if (!repeated.has(placement)) write(writer, callText(context, placement.callee))
    return writer.length - start
  })
  // Joining now lets the many small strings die young.
  textOf(writer)
  return { writer, lengths, usedHelpers: context.usedHelpers, usesScriptUrl: context.usesScriptUrl }
}

function printSections(
  context: ChunkContext,
  sections: Placement[][],
  isShared: Uint8Array | undefined,
): Printed[] {
  const { chunk, helpers, locator, program } = context
  const repeated = findRepeatedCalls(chunk.placements)
  if (!isShared) return [printPlacements(context, sections[0], repeated)]
  const symbols = [...chunk.importedSymbols, ...declaredBy(program.link, chunk.placements)]
  const names = [helpers.names, symbols.map((symbol) => context.names.bySymbol[symbol])].join()
  return sections.map((placements) =>
    renderOnce(placements[0], { placements, names, locator }, (recorder) => {
      const inlining = planInlining(
        findPrivateSymbols(program.link, placements, (symbol) => isShared[symbol] === 1),
      )
      return printPlacements({ ...context, locator: recorder, inlining }, placements, repeated)
    }),
  )
}

/** The names that a section declares and that are needed outside it. */
function sharedNames(
  { program, names }: ChunkContext,
  placements: Placement[],
  isShared: Uint8Array,
): string[] {
  const { owners } = program.link
  const isHoisted = (node: Node, extra: number): boolean =>
    node.kind === 'esm' &&
    (extra === Extra.Namespace || (extra === Extra.Exports && openStarsOf(node).length === 0))
  return declaredBy(program.link, placements)
    .filter((symbol) =>
      symbol < owners[symbol].extras
        ? isShared[symbol]
        : !isHoisted(owners[symbol], symbol - owners[symbol].extras),
    )
    .map((symbol) => names.bySymbol[symbol])
}

/** `import{Ab}` and `Ab()` are shorter than `import{Ab as e}` and `e()`, up to this many uses. */
const MOST_USES_BY_EXPORTED_NAME = 4

function rarelyUsedImports(context: ProgramContext, chunk: Chunk): Map<number, string> {
  const { link } = context.program
  const isFromChunk = (symbol: number): boolean =>
    link.owners[symbol].chunk !== undefined && !link.nativeNamespaces.has(symbol)
  const counts = new Map(chunk.importedSymbols.filter(isFromChunk).map((symbol) => [symbol, 0]))
  if (counts.size > 0)
    forEachUse(
      link,
      chunk.placements,
      (symbol) => counts.has(symbol) && counts.set(symbol, counts.get(symbol)! + 1),
    )
  const rare = [...counts.keys()].filter((symbol) => counts.get(symbol)! <= MOST_USES_BY_EXPORTED_NAME)
  return new Map(rare.map((symbol) => [symbol, routeOf(context, chunk, symbol).name]))
}

export function draftChunk(shared: ProgramContext, chunk: Chunk, bySymbol: string[]): ChunkDraft {
  const { helpers, program, minify, keepNames, root } = shared
  const { nameImports } = program.options.format
  const holders = nameImports ? chunk.importedSymbols.map((_, at) => helpers.chunkName(at)) : []
  const reserved = [...helpers.names, helpers.scriptUrl, ...holders, ...helpers.module.summary.globals]
  const divided = minify && !keepNames ? divideChunk(chunk, root) : undefined
  const isShortened = minify && !keepNames && !divided
  const isExported = (symbol: number): boolean => chunk.exportedSymbols.has(symbol)
  // A section has a plan of its own.
  const inlining = planInlining(
    isShortened ? findPrivateSymbols(program.link, chunk.placements, isExported) : new Map(),
  )
  const names = nameSymbols(
    { link: program.link, root, isReadable: !minify || keepNames },
    chunk,
    {
      reserved,
      moved: inlining.moved,
      sections: divided,
      imported: nameImports ? [] : chunk.importedSymbols,
      wished: isShortened && !nameImports && !chunk.preserved ? rarelyUsedImports(shared, chunk) : new Map(),
    },
    bySymbol,
  )
  nameImports?.(shared, chunk, bySymbol)
  const mentioned = new Set<number>()
  const context: ChunkContext = {
    ...shared,
    chunk,
    names,
    inlining,
    usedHelpers: new Set(),
    usesScriptUrl: false,
    mentioned,
  }
  const [hoisted, tail] = [createWriter(), createWriter()]
  for (const { node, callee } of chunk.placements) if (!callee) write(hoisted, hoistedText(context, node))
  if (chunk.entry?.node.isWrapped) write(tail, callText(context, chunk.entry.node))
  const exports = program.options.format.printExports(tail, context)

  context.mentioned = undefined
  const isShared = divided && findShared(program.link, divided, [...mentioned, ...chunk.exportedSymbols])
  const printed = printSections(context, divided ?? [chunk.placements], isShared)
  const body = printed.map(({ writer }, at): Section => ({
    writer,
    keeps: isShared ? sharedNames(context, divided[at], isShared) : 'names',
  }))
  const sections: Section[] = [{ writer: hoisted, keeps: 'names' }, ...body, { writer: tail, keeps: 'text' }]
  const imports = program.options.format.importsText(context)
  return {
    chunk,
    sections,
    isDivided: divided !== undefined,
    exports,
    keptNames: names.kept,
    lengths: printed.flatMap(({ lengths }) => lengths),
    imports,
    usedHelpers: new Set([context, ...printed].flatMap(({ usedHelpers }) => [...usedHelpers])),
    usesScriptUrl: [context, ...printed].some(({ usesScriptUrl }) => usesScriptUrl),
  }
}

/** Puts `opening` and the helpers in front of a chunk. */
export function addHead(
  { helpers }: ProgramContext,
  draft: ChunkDraft,
  opening: string,
  used: Iterable<number>,
): void {
  const writer = createWriter()
  printHelpers(writer, helpers, used)
  draft.sections.unshift(textSection(opening), { writer, keeps: 'names' })
}
