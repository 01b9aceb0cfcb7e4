import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import type { ImportKind } from '../resolve/resolution.ts'

export type ScriptLoader = 'js' | 'jsx' | 'ts' | 'tsx'

/**
 * A file that a module asks for. Its `ref` is a hash of letters and digits that depends on neither
 * timing nor the project's path. Scripts write `import.meta.VOLT_FILE_URL_<ref>` (or Rollup's
 * `ROLLUP_FILE_URL_<ref>`) for its URL, and styles `__VOLT_FILE_<ref>__`.
 */
export type EmittedFile = EmittedAsset | EmittedScript

export interface EmittedAsset {
  type: 'asset'
  ref: string
  /** Such as `photo.jpg`, to be hashed. */
  name?: string
  /** The exact path in `outdir` instead. */
  fileName?: string
  /** The absolute path of its source. With no `source`, the bytes are read from there when needed. */
  originalFileName?: string
  source?: string | Uint8Array
  /** On a server: it is read there, so its URL is that of the file beside the script. */
  local?: boolean
}

export interface EmittedScript {
  /** A chunk is one more entry. A worker is bundled apart from the page. */
  type: 'chunk' | 'worker'
  ref: string
  id: string
  name?: string
  fileName?: string
  /** For a worker that is started without `type: 'module'`. */
  classic?: boolean
  /** For a classic worker that gets no file: in a build, its URL is a `data:` URL of its code. */
  inline?: boolean
}

/** A module's finished CSS: imports inlined, lowered, and with file refs in its URLs. */
export interface Style {
  code: string
  map?: SourceMap
  /** `@import` rules that stay in the output, at the top of the file. */
  remoteImports: string[]
}

export interface WatchedGlob {
  base: string
  /** Relative to `base`. A leading `!` excludes. */
  patterns: string[]
  /** Whether the contents of the matches count, and not only their names. */
  contents: boolean
}

/** A call of `this.resolve` and its answer. */
export interface Lookup {
  specifier: string
  importer: string | undefined
  kind: ImportKind
  id: string | undefined
}

/** A module after every `load` and `transform` hook. It is plain data. */
export interface Source {
  id: string
  /** The text as it was loaded. */
  original: string
  code: string
  loader: ScriptLoader
  /** From `code` back to the user's files. Unset where `code` has the lines and columns of `original`. */
  map?: SourceMap
  style?: Style
  refresh?: boolean
  emitted: EmittedFile[]
  /** What the result depends on beside the module's own file. These need not exist. */
  watchFiles: string[]
  watchGlobs: WatchedGlob[]
  /** The result holds only while each of these resolves as it did. */
  lookups?: Lookup[]
  warnings: Diagnostic[]
  /** A hook's word on side effects, which overrides the package's. */
  sideEffects?: boolean
  /** Whether its text came from the `load` hook of a user's plugin that is not cacheable. */
  isGenerated?: boolean
  /** Whether each hook that ran declares all that it depends on. */
  cacheable: boolean
}

export function createSource(id: string, code: string): Source {
  return {
    id,
    original: code,
    code,
    loader: 'js',
    emitted: [],
    watchFiles: [],
    watchGlobs: [],
    warnings: [],
    cacheable: true,
  }
}

/** The ids of the chunks and workers among emitted files. */
export function scriptsIn(files: EmittedFile[]): string[] {
  return files.flatMap((file) => (file.type === 'asset' ? [] : file.id))
}
