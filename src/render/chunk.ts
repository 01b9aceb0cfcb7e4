// The body of one chunk: all but its imports and the helpers.
import { openStarsOf } from '../graph/exports.ts'
import type { Chunk, Step } from '../link/chunk.ts'
import { Extra, type Node } from '../link/nodes.ts'
import { createWriter, textOf, write, type Writer } from '../print/writer.ts'
import type { ChunkContext, ProgramContext } from './context.ts'
import { findInlined } from './inlining.ts'
import { exportText, importsText, rootExports } from './module-syntax.ts'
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
  /** Characters by step. */
  lengths: number[]
}

export function textSection(text: string): Section {
  const writer = createWriter()
  write(writer, text)
  return { writer, keeps: 'text' }
}

/** A chunk without its helpers, whose place is known only once every chunk has said which it uses. */
export interface Draft extends RenderedText {
  imports: string
  usedHelpers: Set<number>
  usesScriptUrl: boolean
}

function printSteps(context: ChunkContext, steps: Step[], called: Set<Node>, lengths: number[]): Writer {
  const writer = createWriter(steps.reduce((sum, { node }) => sum + 4 + node.summary.sites.length / 2, 0) | 0)
  for (const { node, callee } of steps) {
    const start = writer.length
    if (!callee) printNode(writer, context, node)
    else if (called.size < called.add(callee).size) write(writer, callText(context, callee))
    lengths.push(writer.length - start)
  }
  // Joining now lets the many small strings die young.
  textOf(writer)
  return writer
}

function printExports(writer: Writer, context: ChunkContext): string[] {
  const { chunk, program, names } = context
  const root = chunk.entry ?? chunk.homeOf.find(({ isDirect }) => isDirect)
  if (program.options.format === 'iife') {
    const { node } = root!
    const value = names.bySymbol[node.extras + (node.kind === 'facade' ? Extra.Exports : Extra.Namespace)]
    if (program.options.globalName !== undefined) write(writer, `return ${value};\n`)
    return []
  }
  if (root) {
    const { text, names: exported } = rootExports(context, root)
    write(writer, text)
    return exported
  }
  const exported = [...context.exportNames.get(chunk)!]
  write(writer, exportText(exported.map(([symbol, name]) => [names.bySymbol[symbol], name])))
  return exported.map(([, name]) => name)
}

/** The names that a section declares and that are needed outside it. */
function sharedNames({ program, names }: ChunkContext, steps: Step[], isShared: Uint8Array): string[] {
  const { owners } = program.link
  const isHoisted = (node: Node, extra: number): boolean =>
    node.kind === 'esm' &&
    (extra === Extra.Namespace || (extra === Extra.Exports && openStarsOf(node).length === 0))
  return declaredBy(program.link, steps)
    .filter((symbol) =>
      symbol < owners[symbol].extras
        ? isShared[symbol]
        : !isHoisted(owners[symbol], symbol - owners[symbol].extras),
    )
    .map((symbol) => names.bySymbol[symbol])
}

export function draftChunk(shared: ProgramContext, chunk: Chunk, bySymbol: string[]): Draft {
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
  for (const { node, callee } of chunk.steps) if (!callee) write(hoisted, hoistedText(context, node))
  if (chunk.entry?.node.isWrapped) write(tail, callText(context, chunk.entry.node))
  const exports = printExports(tail, context)

  context.mentioned = undefined
  const isShared = divided && findShared(program.link, divided, [...mentioned, ...chunk.exportedSymbols])
  const called = new Set<Node>()
  const lengths: number[] = []
  const body = (divided ?? [chunk.steps]).map((steps): Section => ({
    writer: printSteps(context, steps, called, lengths),
    keeps: isShared ? sharedNames(context, steps, isShared) : 'names',
  }))
  const sections: Section[] = [{ writer: hoisted, keeps: 'names' }, ...body, { writer: tail, keeps: 'text' }]
  const imports = program.options.format === 'esm' ? importsText(context) : ''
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
