// What the page is given, as JSON. src/analyze makes it.

export interface Sizes {
  bytes: number
  gzip: number
}

export interface ReportModule {
  /** Relative to `root`. */
  path: string
  /** Where it goes in the map: its folders, or `node_modules` and its package. */
  segments: string[]
  /** The index of the module that first brought it in. */
  importer?: number
}

export interface ReportChunk extends Sizes {
  file: string
  isEntry: boolean
  modules: (Sizes & { module: number })[]
}

export interface DuplicatePackage {
  name: string
  /** `module` is the first one of the copy that was imported. */
  copies: (Sizes & { folder: string; version?: string; module: number })[]
}

export interface Report {
  project: string
  chunks: ReportChunk[]
  modules: ReportModule[]
  duplicates: DuplicatePackage[]
}
