// The body of one chunk: all but its imports and the helpers.
import { createWriter, textOf, write, type Writer } from '../../compile/print/writer.ts'
import { openStarsOf } from '../../graph/exports.ts'
import type { Chunk, Placement } from '../link/chunk.ts'
import { Extra, type Node } from '../link/nodes.ts'
import type { ChunkContext, ProgramContext } from './context.ts'
import { printHelpers } from './helpers.ts'
import { findInlined } from './inlining.ts'
import { callText, hoistedText, printNode } from './node.ts'
import { divideChunk, findShared } from './sections.ts'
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

function printPlacements(
  context: ChunkContext,
  placements: Placement[],
  called: Set<Node>,
  lengths: number[],
): Writer {
  const writer = createWriter(
    placements.reduce((sum, { node }) => sum + 4 + node.summary.sites.length / 2, 0) | 0,
  )
  for (const { node, callee } of placements) {
    const start = writer.length
    if (!callee) printNode(writer, context, node)
    else if (called.size < called.add(callee).size) write(writer, callText(context, callee))
    lengths.push(writer.length - start)
  }
  // Joining now lets the many small strings die young.
  textOf(writer)
  return writer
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

export function draftChunk(shared: ProgramContext, chunk: Chunk, bySymbol: string[]): ChunkDraft {
  const { helpers, program, minify, keepNames, root } = shared
  const reserved = [...helpers.names, helpers.scriptUrl, ...helpers.module.summary.globals]
  const divided = minify && !keepNames ? divideChunk(chunk, root) : undefined
  const moved = new Set<number>()
  const inlined = minify && !keepNames && !divided ? findInlined(program.link, chunk, moved) : new Map()
  const names = nameSymbols(
    { link: program.link, root, isReadable: !minify || keepNames },
    chunk,
    { reserved, moved, sections: divided },
    bySymbol,
  )
  const mentioned = new Set<number>()
  const context: ChunkContext = {
    ...shared,
    chunk,
    names,
    inlined,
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
  const called = new Set<Node>()
  const lengths: number[] = []
  const body = (divided ?? [chunk.placements]).map((placements): Section => ({
    writer: printPlacements(context, placements, called, lengths),
    keeps: isShared ? sharedNames(context, placements, isShared) : 'names',
  }))
  const sections: Section[] = [{ writer: hoisted, keeps: 'names' }, ...body, { writer: tail, keeps: 'text' }]
  const imports = program.options.format.importsText(context)
  const { usedHelpers, usesScriptUrl } = context
  return {
    chunk,
    sections,
    isDivided: divided !== undefined,
    exports,
    lengths,
    imports,
    usedHelpers,
    usesScriptUrl,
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
