import { accessOf } from '../../compile/print/names.ts'
import type { Chunk, Root } from '../link/chunk.ts'
import type { Program } from '../link/link.ts'
import type { Binding, Node } from '../link/nodes.ts'
import { type HelperName, type Helpers, helperSymbol } from './helpers.ts'
import type { Inlining } from './inlining.ts'
import type { TableRow } from './lazy-table.ts'
import type { ChunkNames } from './symbol-names.ts'

/** Where the output's files are, as seen from a chunk. Each URL is relative to it, unless it says otherwise. */
export interface Locator {
  chunkUrl(from: Chunk, to: Chunk): string
  /** What a lazy import should ask for at once: further chunks, and stylesheets. */
  preloadUrls(from: Chunk, root: Root): string[]
  fileUrl(from: Chunk, ref: string): { url: string; isRelative: boolean }
  /** The finished code of a worker that has no file. */
  inlineCode(ref: string): string | undefined
}

export interface RenderOptions {
  minify: boolean
  keepNames: boolean
  isLibrary: boolean
  /** The platform's. */
  preloads: boolean
  /** For the comments that head each module in readable output. */
  root: string
  locator: Locator
}

/** What rendering any chunk of one program needs. */
export interface ProgramContext extends RenderOptions {
  program: Program
  helpers: Helpers
  lazyRoots: Map<Node, Root>
  exportNames: Map<Chunk, Map<number, string>>
  /** Set where lazy imports go through the entries' tables. */
  table: Map<Root, TableRow> | undefined
}

export interface ChunkContext extends ProgramContext {
  chunk: Chunk
  names: ChunkNames
  inlining: Inlining
  usedHelpers: Set<number>
  usesScriptUrl: boolean
  /** While it is set, collects the symbols that are printed. */
  mentioned?: Set<number>
}

export function helper(context: ChunkContext, name: HelperName): string {
  const symbol = helperSymbol(context.helpers, name)
  context.usedHelpers.add(symbol)
  return context.helpers.names[symbol]
}

export function symbolText({ inlining, names }: ChunkContext, symbol: number): string {
  return inlining.literals.get(symbol) ?? names.bySymbol[symbol]
}

export function bindingText(context: ChunkContext, { symbol, property, isDefaultOf }: Binding): string {
  const name = symbolText(context, symbol)
  context.mentioned?.add(symbol)
  if (isDefaultOf) return `${helper(context, '__default')}(${name})`
  return property === undefined ? name : name + accessOf(property)
}

/** An expression for the URL of the file that is being rendered. */
export function ownUrl(context: ChunkContext): string {
  return context.program.options.format.ownUrl(context)
}

/** The chunk from which another imports a symbol, and the name that it has there. */
export function routeOf(
  { program, exportNames }: ProgramContext,
  { routes }: Chunk,
  symbol: number,
): { chunk: Chunk; name: string } {
  const chunk = program.link.owners[symbol].chunk!
  return routes?.get(symbol) ?? { chunk, name: exportNames.get(chunk)!.get(symbol)! }
}
