import type { Node } from './nodes.ts'

/** Where loading starts: an entry, or the target of an `import()`. */
export interface Root {
  index: number
  node: Node
  /** The output's name for an entry; unset for a lazy import. */
  entryName: string | undefined
  /** The entry from which it was first reached. */
  entry: Root
  /** A bit for each node that is sure to be there before this root loads. */
  loaded: Uint32Array
  /** The other nodes that it reaches. */
  own: Node[]
  /** What runs when it loads, in the order that the source has it. */
  placements: Placement[]
  /** The file to load. */
  chunk: Chunk | undefined
  /** Whether that file's exports are exactly those of the module, so `import()` needs nothing more. */
  isDirect: boolean
  /** Its stylesheets, in the order of the cascade, without those that are loaded before. */
  styles: Node[]
}

/** What takes up one place in a chunk: a node's code, or with `callee` its call of `init_callee()`. */
export interface Placement {
  node: Node
  callee?: Node
  chunk?: Chunk
}

export interface Chunk {
  index: number
  placements: Placement[]
  /** The name that `chunks` in the config gave it. */
  manualName: string | undefined
  /** Set on an entry's file, which nothing imports, unless modules are preserved. */
  entry: Root | undefined
  /** Set on the file that has the code of an entry which is kept small. */
  coreOf: Root | undefined
  /** With `preserveModules`, the one node that it is the file of. */
  preserved: Node | undefined
  /** Set where it only defines that node, to be run on demand. Another file runs it for those who import it. */
  onlyDefines: boolean
  /** With `preserveModules`: symbols that are imported from a file that passes them on, under its name for them. */
  routes?: Map<number, { chunk: Chunk; name: string }>
  /** The roots for which this is the file to load. */
  loadedBy: Root[]
  imports: Chunk[]
  /** Those of them that need no `import` here, as another imports them and they are preloaded. */
  impliedImports: Set<Chunk>
  /** What the format has it import before those: the helpers, and an entry's table. */
  runtimeImports: Chunk[]
  /** Symbols of other chunks and of externals, in the order of first use. */
  importedSymbols: number[]
  /** The symbols that other chunks use. */
  exportedSymbols: Set<number>
}

export function createChunk(manualName?: string, entry?: Root): Chunk {
  return {
    index: -1,
    placements: [],
    manualName,
    entry,
    coreOf: undefined,
    preserved: undefined,
    onlyDefines: false,
    loadedBy: [],
    imports: [],
    impliedImports: new Set(),
    runtimeImports: [],
    importedSymbols: [],
    exportedSymbols: new Set(),
  }
}

/** The module whose exports are the file's own, whoever else imports it. */
export function exporterOf({ entry, preserved, onlyDefines }: Chunk): Node | undefined {
  return entry?.node ?? (preserved?.kind === 'esm' && !onlyDefines ? preserved : undefined)
}

export function isLoaded({ loaded }: Root, { index }: Node): boolean {
  return (loaded[index >>> 5] & (1 << index)) !== 0
}

export function allImportsOf({ runtimeImports, imports }: Chunk): Chunk[] {
  return runtimeImports.length > 0 ? [...new Set([...runtimeImports, ...imports])] : imports
}
