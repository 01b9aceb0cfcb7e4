// Keeps the names of lazy chunks out of all other chunks, so that an edit to one route renames no other:
//
//   app-shared.js:   __load("kQz")
//   app-lazy.js:     __register({ kQz: [() => import("./app-admin-1a2b.js"), 0] }, ["./app-admin-3c4d.css"], import.meta.url)
//   app.js:          import "./app-lazy-5e6f.js"; import "./app-shared-7a8b.js"
//
// Only the entry imports the table, and does so first, as any chunk may start an import while it runs.
import { portableId } from '../../base/files/paths.ts'
import { type Chunk, createChunk, type Root } from '../link/chunk.ts'
import { isAtHand } from '../link/interfaces.ts'
import type { Program } from '../link/link.ts'
import { lazyRootsOf } from '../link/roots.ts'
import { type ChunkDraft, emptyDraft, textSection } from './chunk.ts'
import type { ProgramContext, RenderOptions } from './context.ts'
import { helperSymbol } from './helpers.ts'
import { stableNames } from './stable-names.ts'

const KEY_LENGTH = 3

/** For each lazy import that has a file or a stylesheet to load: whether any chunk has to load its script. */
function findLoaded(
  { chunks }: Program,
  { lazyRoots, locator }: Pick<ProgramContext, 'lazyRoots' | 'locator'>,
): { loaded: Map<Root, boolean>; isOutsideEntries: boolean } {
  const loaded = new Map<Root, boolean>()
  let isOutsideEntries = false
  for (const chunk of chunks) {
    for (const { node, callee } of chunk.placements) {
      for (const target of callee ? [] : node.dynamic) {
        const root = lazyRoots.get(target)!
        const isElsewhere = !isAtHand(chunk, target)
        if (!isElsewhere && locator.preloadUrls(chunk, root).length === 0) continue
        loaded.set(root, isElsewhere || loaded.get(root) === true)
        isOutsideEntries ||= !chunk.entry
      }
    }
  }
  return { loaded, isOutsideEntries }
}

export interface TableRow {
  key: string
  loadsScript: boolean
}

/** Nothing where only entries have lazy imports, which can then name the files themselves. */
export function planTable(
  program: Program,
  options: RenderOptions & Pick<ProgramContext, 'lazyRoots'>,
): Map<Root, TableRow> | undefined {
  if (!program.options.stableChunks) return undefined
  const { loaded, isOutsideEntries } = findLoaded(program, options)
  if (!isOutsideEntries) return undefined
  const keys = stableNames(loaded.keys(), ({ node }) => portableId(options.root, node.id), KEY_LENGTH)
  return new Map([...keys].map(([root, key]) => [root, { key, loadsScript: loaded.get(root)! }]))
}

function tableText({ locator, helpers }: ProgramContext, chunk: Chunk, rows: [Root, TableRow][]): string {
  const files = new Map<string, number>()
  const indexOf = (url: string): number => files.get(url) ?? files.set(url, files.size).size - 1
  const lines = rows.map(([root, { key, loadsScript }]) => {
    const load = loadsScript ? `() => import(${JSON.stringify(locator.chunkUrl(chunk, root.chunk!))})` : '0'
    return `  ${key}: [${[load, ...locator.preloadUrls(chunk, root).map(indexOf)].join(', ')}],\n`
  })
  const register = helpers.names[helperSymbol(helpers, '__register')]
  return `${register}({\n${lines.join('')}}, ${JSON.stringify([...files.keys()])}, import.meta.url);\n`
}

/** The table of the lazy imports that an entry can come to, if there are any. */
export function draftTable(context: ProgramContext, entry: Root): ChunkDraft | undefined {
  const reached = new Set(lazyRootsOf(entry, context.program.roots))
  const rows = [...(context.table ?? [])].filter(([root]) => reached.has(root))
  if (rows.length === 0) return undefined
  const draft = emptyDraft(createChunk(`${entry.entryName}-lazy`))
  draft.sections.push(textSection(tableText(context, draft.chunk, rows)))
  draft.usedHelpers.add(helperSymbol(context.helpers, '__register'))
  return draft
}
