// The finished build in Rollup's shape, which `generateBundle` and `writeBundle` are given.
import type { SourceMap } from '../../base/sourcemap/source-map.ts'

export interface RenderedModule {
  /** Characters in the chunk before minifying. */
  renderedLength: number
}

/** What is known of a chunk before it is hashed. File names hold a placeholder for the hash. */
export interface RenderedChunk {
  type: 'chunk'
  name: string
  fileName: string
  isEntry: boolean
  isDynamicEntry: boolean
  /** The entry or lazily imported module that the chunk stands for. */
  facadeModuleId: string | null
  moduleIds: string[]
  modules: Record<string, RenderedModule>
  exports: string[]
  /** File names. For an entry, all that it loads at first, in order. */
  imports: string[]
  dynamicImports: string[]
  /** File names. The stylesheets are complete and in order for an entry; shared chunks have none. */
  viteMetadata: { importedCss: Set<string>; importedAssets: Set<string> }
}

export interface OutputChunk extends RenderedChunk {
  code: string
  map: SourceMap | null
}

export interface OutputAsset {
  type: 'asset'
  fileName: string
  name?: string
  names: string[]
  /** Relative to `root`. They are the file's keys in the manifest. */
  originalFileNames: string[]
  source: string | Uint8Array
  /** Set on the output of a stylesheet entry. */
  isEntry?: boolean
}

/** By path in `outdir`. */
export type OutputBundle = Record<string, OutputChunk | OutputAsset>

export interface ManifestRecord {
  file: string
  name?: string
  src?: string
  isEntry?: boolean
  isDynamicEntry?: boolean
  imports?: string[]
  dynamicImports?: string[]
  css?: string[]
  assets?: string[]
  /** Unset with `integrity: false`. */
  integrity?: string
}

export type Manifest = Record<string, ManifestRecord>
