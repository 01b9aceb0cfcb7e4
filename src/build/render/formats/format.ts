import type { Writer } from '../../../compile/print/writer.ts'
import type { Config } from '../../../config/config.ts'
import type { OutputOptions } from '../../../pipeline/plugin.ts'
import type { Chunk } from '../../link/chunk.ts'
import type { Node } from '../../link/nodes.ts'
import type { ChunkDraft } from '../chunk.ts'
import type { ChunkContext, ProgramContext } from '../context.ts'
import { cjs } from './cjs.ts'
import { esm } from './esm.ts'
import { iife } from './iife.ts'
import { umd } from './umd.ts'

/** All that differs between the kinds of script that a build can write. */
export interface Format {
  /** What plugins and `[format]` in a file name call it. */
  rollupName: OutputOptions['format']
  /** Whether it is an ES module, which can wait at its top level and has `import` for externals. */
  isModule: boolean
  /** Whether its files can load each other. If not, an entry is one file. */
  canSplit: boolean
  /** Whether an external is a global, at least where there is no module system, and so needs a name. */
  usesGlobals: boolean
  /** An expression for an external that is not imported. */
  externalValue(external: Node): string
  /** Where other chunks' symbols are properties of a variable: sets their names. */
  nameImports?(context: ProgramContext, chunk: Chunk, bySymbol: string[]): void
  /** An expression for the URL of the file that is being rendered. */
  ownUrl(context: ChunkContext): string
  /** What stands for `import.meta`, or for one of its properties. Nothing keeps it. */
  importMeta(context: ChunkContext, property: string | undefined): string | undefined
  /** The start of a chunk, once all that it uses is known. */
  importsText(context: ChunkContext): string
  /** Prints the end of a chunk, and gives the names that it exports. */
  printExports(writer: Writer, context: ChunkContext): string[]
  /** Adds the helpers, and whatever goes around the code. It may add a chunk. */
  finish(context: ProgramContext, drafts: ChunkDraft[]): void
}

export const FORMATS: Record<Config['format'], Format> = { esm, cjs, umd, iife }
