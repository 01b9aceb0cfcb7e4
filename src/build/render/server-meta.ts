// A server finds its files from `import.meta`, and asks it whether it is the program that was started. Both have to
// speak of the entry's file, even where splitting has moved the code into a chunk that lazy imports share.
import type { Root } from '../link/chunk.ts'
import type { Node } from '../link/nodes.ts'
import { type ChunkContext, helper, ownUrl } from './context.ts'
import { importMetaAt } from './formats/script.ts'

function isModuleOf({ node: start }: Root, node: Node): boolean {
  return start === node || (start.kind === 'facade' && start.targets[0] === node)
}

/** The entry that a module is, or else the only one that loads it at its start. */
function entryOf({ program, chunk }: ChunkContext, node: Node): Root | undefined {
  const entries = program.roots.filter(({ entryName }) => entryName)
  const loaders = chunk.preserved ? [] : entries.filter((root) => node.roots.includes(root.index))
  return entries.find((root) => isModuleOf(root, node)) ?? (loaders.length === 1 ? loaders[0] : undefined)
}

/** Nothing where the file's own `import.meta` is right. */
export function serverMetaText(
  context: ChunkContext,
  node: Node,
  property: string | undefined,
): string | undefined {
  const entry = entryOf(context, node)
  const isMoved = entry !== undefined && entry.chunk !== context.chunk
  const url = (): string =>
    isMoved
      ? `${helper(context, '__url')}(${JSON.stringify(context.locator.chunkUrl(context.chunk, entry.chunk!))}, ${ownUrl(context)})`
      : ownUrl(context)
  if (property === 'main')
    return entry && isModuleOf(entry, node) ? `${helper(context, '__isMain')}(${url()})` : '(false)'
  const namesFile = property === undefined || ['url', 'filename', 'dirname'].includes(property)
  return isMoved && namesFile ? importMetaAt(context, property, url) : undefined
}
