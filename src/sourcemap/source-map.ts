/** A source map in its JSON form. Until output is written, `sources` holds ids: absolute paths. */
export interface SourceMap {
  version: number
  file?: string
  sources: string[]
  sourcesContent?: (string | null)[]
  names: string[]
  mappings: string
  ignoreList?: number[]
}
