// The body of one chunk: all but its imports and the helpers.
import type { Chunk, Step } from '../link/chunk.ts'
import { openStarsOf } from '../link/exports.ts'
import { Extra, type Node } from '../link/nodes.ts'
import { createWriter, write, type Writer } from '../print/writer.ts'
import type { ChunkContext, ProgramContext } from './context.ts'
import { findInlined } from './inlining.ts'
import { exportText, importsText, rootExports } from './module-syntax.ts'
import { callText, hoistedText, printNode } from './node.ts'
import { divideChunk, findShared } from './sections.ts'
import { declaredBy, nameSymbols } from './symbol-names.ts'

/** A range of a chunk's text that can be minified by itself. */
export interface Section {
  start: number
  end: number
  /** The top-level names that other sections need. Unset: all of them. */
  shared?: string[]
}

export interface RenderedText {
  chunk: Chunk
  writer: Writer
  exports: string[]
  /** Characters by node. */
  lengths: [Node, number][]
  /** Set where the chunk is to be minified in sections. What lies between them stays as it is. */
  sections?: Section[]
}

/** A chunk without its helpers, whose place is known only once every chunk has said which it uses. */
export interface Draft extends RenderedText {
  imports: string
  usedHelpers: Set<number>
  usesScriptUrl: boolean
}

function printSteps(
  { writer, lengths }: RenderedText,
  context: ChunkContext,
  steps: Step[],
  called: Set<Node>,
): void {
  for (const { node, callee } of steps) {
    const start = writer.length
    if (!callee) printNode(writer, context, node)
    else if (called.size < called.add(callee).size) write(writer, callText(context, callee))
    lengths.push([node, writer.length - start])
  }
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
function sharedNames(context: ChunkContext, steps: Step[], isShared: Uint8Array): string[] {
  const { program, names, chunk, mentioned } = context
  const shared: string[] = []
  for (const { node, callee } of steps) {
    for (const symbol of callee ? [] : declaredBy(program.link, node, [])) {
      const extra = symbol - node.extras
      const isHoisted =
        node.kind === 'esm' &&
        (extra === Extra.Namespace || (extra === Extra.Exports && openStarsOf(node).length === 0))
      if (isHoisted) continue
      if (extra >= 0 || isShared[symbol] || mentioned!.has(symbol) || chunk.exportedSymbols.has(symbol))
        shared.push(names.bySymbol[symbol])
    }
  }
  return shared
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
  const writer = createWriter()
  const text: RenderedText = { chunk, writer, exports: [], lengths: [] }
  for (const { node, callee } of chunk.steps) if (!callee) write(writer, hoistedText(context, node))

  context.mentioned = undefined
  const ends = [writer.length]
  const called = new Set<Node>()
  for (const steps of divided ?? [chunk.steps]) {
    printSteps(text, context, steps, called)
    ends.push(writer.length)
  }

  context.mentioned = mentioned
  if (chunk.entry?.node.isWrapped) write(writer, callText(context, chunk.entry.node))
  text.exports = printExports(writer, context)
  if (divided) {
    const isShared = findShared(program.link, divided)
    const sections = divided.map((steps, at) => ({
      start: ends[at],
      end: ends[at + 1],
      shared: sharedNames(context, steps, isShared),
    }))
    text.sections = [{ start: 0, end: ends[0] }, ...sections]
  }
  const imports = program.options.format === 'esm' ? importsText(context) : ''
  return { ...text, imports, usedHelpers: context.usedHelpers, usesScriptUrl: context.usesScriptUrl }
}
