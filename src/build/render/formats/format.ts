import type { Writer } from '../../../compile/print/writer.ts'
import type { Config } from '../../../config/config.ts'
import type { OutputOptions } from '../../../pipeline/plugin.ts'
import type { ChunkDraft } from '../chunk.ts'
import type { ChunkContext, ProgramContext } from '../context.ts'
import { esm } from './esm.ts'
import { iife } from './iife.ts'

/** All that differs between the kinds of script that a build can write. */
export interface Format {
  /** What plugins and `[format]` in a file name call it. */
  rollupName: OutputOptions['format']
  /** Whether its files can import: each other, and externals. If not, an entry is one file and an external is a global. */
  isModule: boolean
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

export const FORMATS: Record<Config['format'], Format> = { esm, iife }
