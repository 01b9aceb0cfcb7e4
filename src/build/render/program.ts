// Turns a linked program into the text of its files. It reads summaries and slices strings, and never parses.
import type { CompiledModule } from '../../compile/compiled-module.ts'
import type { Program } from '../link/link.ts'
import { draftChunk, type RenderedText } from './chunk.ts'
import type { ProgramContext, RenderOptions } from './context.ts'
import { nameHelpers } from './helpers.ts'
import { nameExports } from './symbol-names.ts'

export function renderProgram(
  program: Program,
  helperModule: CompiledModule,
  options: RenderOptions,
): RenderedText[] {
  const { link, chunks, roots } = program
  const source = { link, root: options.root, isReadable: !options.minify }
  const context: ProgramContext = {
    ...options,
    program,
    helpers: nameHelpers(helperModule, link, source.isReadable),
    lazyRoots: new Map(roots.filter((root) => root.entryName === undefined).map((root) => [root.node, root])),
    exportNames: new Map(chunks.map((chunk) => [chunk, nameExports(source, chunk)])),
  }
  const bySymbol = link.owners.map(() => '')
  const drafts = chunks.map((chunk) => draftChunk(context, chunk, bySymbol))
  program.options.format.finish(context, drafts)
  return drafts
}
