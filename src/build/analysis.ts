// What `--analyze` shows: each module's share of each file, and who brought it in.
import { createReader, nextSegment } from '../base/sourcemap/mappings.ts'
import { lineStartsOf, type SourceMap } from '../base/sourcemap/source-map.ts'
import type { Graph } from '../graph/graph.ts'
import { firstImporters } from '../graph/imports.ts'
import type { OutputBundle } from './emit/output.ts'
import type { BuiltFile } from './files.ts'

export interface Analysis {
  chunks: {
    file: string
    isEntry: boolean
    bytes: number
    gzip: number
    modules: { id: string; bytes: number; code: string }[]
  }[]
  /** For each module, its importer on the shortest way from an entry. */
  importers: Record<string, string>
}

/** A finished file's text, split by the source that its map gives for each stretch. */
function splitBySource(
  code: string,
  { mappings, sources }: SourceMap,
): Analysis['chunks'][number]['modules'] {
  const lineStarts = lineStartsOf(code)
  const parts = sources.map((): string[] => [])
  let [source, start] = [-1, 0]
  for (const reader = createReader(mappings); nextSegment(reader);) {
    if (reader.source === source || reader.source < 0) continue
    const offset = lineStarts[reader.line] + reader.column
    parts[source]?.push(code.slice(start, offset))
    ;[source, start] = [reader.source, offset]
  }
  parts[source]?.push(code.slice(start).replace(/\n\/[/*]# sourceMappingURL=.*\n$/, ''))
  return sources
    .map((id, index) => ({
      id,
      code: parts[index].join(''),
      bytes: Buffer.byteLength(parts[index].join('')),
    }))
    .filter(({ bytes }) => bytes > 0)
}

export function analyze(
  graph: Graph,
  bundle: OutputBundle,
  maps: Map<string, SourceMap>,
  files: BuiltFile[],
): Analysis {
  const chunks = files.flatMap(({ file, isEntry, bytes, gzip = 0 }) => {
    const [output, map] = [bundle[file], maps.get(file)]
    return map
      ? {
          file,
          isEntry,
          bytes,
          gzip,
          modules: splitBySource(output.type === 'chunk' ? output.code : String(output.source), map),
        }
      : []
  })
  const importers = [...firstImporters(graph.entries)]
  return {
    chunks,
    importers: Object.fromEntries(
      importers.flatMap(([module, importer]) => (importer ? [[module.id, importer.id]] : [])),
    ),
  }
}
