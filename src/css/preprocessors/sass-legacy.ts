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
  renderSync(options: object): LegacyResult
}

export interface SassOutput {
  css: string
  sourceMap?: { sources: string[]; mappings: string }
  loadedUrls: URL[]
}

function renderAsync(sass: LegacySass, options: object): Promise<LegacyResult> {
  return new Promise((resolve, reject) =>
    sass.render(options, (error, result) => (error ? reject(error) : resolve(result))),
  )
}

/** Gives results and errors in the shape of the current API. */
export async function renderLegacy(
  sass: LegacySass,
  { root, rootFile, findNamed }: Partials,
  options: { importer?: unknown },
  mayWait: boolean,
): Promise<SassOutput> {
  const pathOf = (source: string): string =>
    source === 'stdin' ? rootFile : absolutePath(rootFile, '..', source)
  const urlOf = (source: string): URL =>
    source.startsWith('file:') ? new URL(source) : pathToFileURL(pathOf(source))
  // It is asked for what Sass itself does not find.
  const importer: Importer = function (url, previous) {
    const file = findNamed(url, pathOf(toPosix(previous)), this.fromImport ?? false)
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
  let result: LegacyResult
  try {
    result = mayWait ? await renderAsync(sass, legacyOptions) : sass.renderSync(legacyOptions)
  } catch (error) {
    const { message, file, line, column } = error as LegacyError
    const start = { line: (line ?? 1) - 1, column: (column ?? 1) - 1, offset: 0 }
    throw Object.assign(new Error(message.split('\n')[0]), {
      span: { url: urlOf(file ?? rootFile), start, end: start },
    })
  }
  const { sources, mappings } = JSON.parse(result.map.toString())
  return {
    css: result.css.toString(),
    sourceMap: { sources: sources.map((source: string) => urlOf(decodeURI(source)).href), mappings },
    loadedUrls: result.stats.includedFiles.map(urlOf),
  }
}
