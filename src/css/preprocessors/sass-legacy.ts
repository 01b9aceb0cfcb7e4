// The API of Sass before 1.45, which Vite used until version 5. The `importer` option belongs to it.
import { pathToFileURL } from 'node:url'
import { absolutePath, toPosix } from '../../base/files/paths.ts'
import type { Partials } from './partials.ts'

type Importer = (this: { fromImport?: boolean }, url: string, previous: string) => { file: string } | null

interface LegacyError {
  message: string
  file?: string
  line?: number
  column?: number
}

interface LegacyResult {
  css: Buffer
  map: Buffer
  stats: { includedFiles: string[] }
}

export interface LegacySass {
  render(options: object, done: (error: LegacyError | null, result: LegacyResult) => void): void
}

export interface SassOutput {
  css: string
  sourceMap?: { sources: string[]; mappings: string }
  loadedUrls: URL[]
}

/** Gives results and errors in the shape of the current API. `find` is asked for what Sass itself does not find. */
export function renderLegacy(
  sass: LegacySass,
  { root, rootFile }: Partials,
  options: { importer?: unknown },
  find: (url: string, importer: string, fromImport: boolean) => string | undefined,
): Promise<SassOutput> {
  const pathOf = (source: string): string =>
    source === 'stdin' ? rootFile : absolutePath(rootFile, '..', source)
  const urlOf = (source: string): URL =>
    source.startsWith('file:') ? new URL(source) : pathToFileURL(pathOf(source))
  const importer: Importer = function (url, previous) {
    const file = find(url, pathOf(toPosix(previous)), this.fromImport ?? false)
    return file === undefined ? null : { file }
  }
  const legacyOptions = {
    ...options,
    data: root.code,
    file: rootFile,
    outFile: rootFile,
    importer: [options.importer ?? [], importer].flat(),
    outputStyle: 'expanded',
    sourceMap: true,
    omitSourceMapUrl: true,
  }
  return new Promise((resolve, reject) => {
    sass.render(legacyOptions, (error, result) => {
      if (error) {
        const start = { line: (error.line ?? 1) - 1, column: (error.column ?? 1) - 1, offset: 0 }
        const span = { url: urlOf(error.file ?? rootFile), start, end: start }
        return reject(Object.assign(new Error(error.message.split('\n')[0]), { span }))
      }
      const { sources, mappings } = JSON.parse(result.map.toString())
      resolve({
        css: result.css.toString(),
        sourceMap: { sources: sources.map((source: string) => urlOf(decodeURI(source)).href), mappings },
        loadedUrls: result.stats.includedFiles.map(urlOf),
      })
    })
  })
}
