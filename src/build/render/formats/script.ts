// What the formats that are not ES modules have in common.
import { accessOf } from '../../../compile/print/names.ts'
import { write, type Writer } from '../../../compile/print/writer.ts'
import { openStarsOf } from '../../../graph/exports.ts'
import { seenExportsOf } from '../../link/bind.ts'
import type { Chunk } from '../../link/chunk.ts'
import { Extra, type Node } from '../../link/nodes.ts'
import type { ChunkDraft } from '../chunk.ts'
import { bindingText, type ChunkContext, helper, type ProgramContext } from '../context.ts'

export const PAGE_URL = `typeof document === "object" ? (document.currentScript || {}).src || document.baseURI : typeof self === "object" ? self.__volt_worker_url__ || location.href : "file:///"`
export const FILE_URL = 'require("node:url").pathToFileURL(__filename).href'

export function ownUrl(context: ChunkContext): string {
  context.usesScriptUrl = true
  return context.helpers.scriptUrl
}

export function scriptUrlText(
  { helpers }: ProgramContext,
  { usesScriptUrl }: ChunkDraft,
  value: string,
): string {
  return usesScriptUrl ? `var ${helpers.scriptUrl} = ${value};\n` : ''
}

export function importMeta(context: ChunkContext, property: string | undefined): string {
  return importMetaAt(context, property, () => ownUrl(context))
}

/** What stands for `import.meta`, or for one of its properties, in the file at `url`. */
export function importMetaAt(context: ChunkContext, property: string | undefined, url: () => string): string {
  const filename = (): string => `${helper(context, '__require')}("node:url").fileURLToPath(${url()})`
  const dirname = (): string => `${helper(context, '__require')}("node:path").dirname(${filename()})`
  const known = new Map(
    Object.entries(context.program.options.isForNode ? { url, filename, dirname } : { url }),
  )
  if (property !== undefined) return known.get(property)?.() ?? '(void 0)'
  return `({ ${[...known].map(([name, value]) => `${name}: ${value()}`).join(', ')} })`
}

export function globalText(global: string): string {
  return `globalThis${global.split('.').map(accessOf).join('')}`
}

/** The one value that an entry stands for, where it is not the set of its exports. */
export function soleValueOf(context: ChunkContext, node: Node): string | undefined {
  if (node.kind === 'facade') return context.names.bySymbol[node.extras + Extra.Exports]
  const [first, ...others] = seenExportsOf(context.program.link, node)
  const isAlone = first?.[0] === 'default' && others.length + openStarsOf(node).length === 0
  return isAlone && context.program.options.unwrapsDefault ? bindingText(context, first[1]) : undefined
}

/** Ends the function that holds an entry. Unlike a namespace, its result takes the properties that plugins add to it. */
export function printReturn(writer: Writer, context: ChunkContext): void {
  const { node } = context.chunk.entry!
  const namespace = context.names.bySymbol[node.extras + Extra.Namespace]
  write(
    writer,
    `return ${soleValueOf(context, node) ?? `${helper(context, '__toCommonJS')}(${namespace})`};\n`,
  )
}

/** Whether an ES module in a chunk asks for `module` or `exports`. Its source had none, so it must not find the file's. */
export function looksForCommonJs({ placements }: Chunk): boolean {
  return placements.some(
    ({ node }) =>
      node.kind === 'esm' && node.summary.globals.some((name) => name === 'module' || name === 'exports'),
  )
}
