// Turns a linked program into the text of its files. It reads summaries and slices strings, and never parses.
import type { CompiledModule } from '../../compile/compiled-module.ts'
import type { Program } from '../link/link.ts'
import { type Memory, remember } from '../remember.ts'
import { draftChunk, type RenderedText } from './chunk.ts'
import type { ProgramContext, RenderOptions } from './context.ts'
import { nameHelpers } from './helpers.ts'
import { planTable } from './lazy-table.ts'
import { renderOnce } from './reuse.ts'
import { nameExports } from './symbol-names.ts'

const exportNames: Memory = new WeakMap()

export function renderProgram(
  program: Program,
  helperModule: CompiledModule,
  options: RenderOptions,
): RenderedText[] {
  const { link, chunks, roots } = program
  const source = { link, root: options.root, isReadable: !options.minify }
  const lazyRoots = new Map(
    roots.filter((root) => root.entryName === undefined).map((root) => [root.node, root]),
  )
  const context: ProgramContext = {
    ...options,
    program,
    helpers: nameHelpers(helperModule, link, source.isReadable),
    lazyRoots,
    exportNames: remember(
      exportNames,
      program,
      [],
      () => new Map(chunks.map((chunk) => [chunk, nameExports(source, chunk)])),
    ),
    table: planTable(program, { ...options, lazyRoots }),
  }
  const bySymbol = link.owners.map(() => '')
  const names = context.helpers.names.join()
  const drafts = chunks.map((chunk) => {
    const draft = renderOnce(
      chunk,
      { placements: chunk.placements, names, locator: options.locator },
      (locator) => draftChunk({ ...context, locator }, chunk, bySymbol),
    )
    // The format adds to these.
    return { ...draft, sections: [...draft.sections], exports: [...draft.exports] }
  })
  program.options.format.finish(context, drafts)
  return drafts
}
