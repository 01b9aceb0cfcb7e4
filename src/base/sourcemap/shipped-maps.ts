// A compiled package often comes with a map to its own source, named by a comment at the end of each file.
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { isFileId, isInside, withoutQuery } from '../files/paths.ts'
import { addGap, addSegment, createMappingWriter, createReader, nextSegment } from './mappings.ts'
import { decodeSegments, Field, findSegment } from './segments.ts'
import type { SourceMap } from './source-map.ts'
import { addName, addSource, createTables, finishMap } from './tables.ts'

const COMMENT = /^\/\/[#@] sourceMappingURL=(\S+)$/
const INLINE = /^data:application\/json[^,]*;base64,/
const SOURCE_FILE = /\.(?:[cm]?[jt]sx?|vue|svelte|coffee)$/

/** Leads a map further back through the maps that its sources name. `onRead` hears of each file that it tries. */
export function followShippedMaps(map: SourceMap, onRead?: (file: string) => void): SourceMap {
  const shipped = map.sources.map((id, index) => shippedMapOf(id, map.sourcesContent?.[index], onRead))
  if (!shipped.some(Boolean)) return map
  const tables = createTables()
  const steps = map.sources.map((id, index) => {
    const inner = shipped[index]
    if (!inner) return { sources: [addSource(tables, id, map.sourcesContent?.[index])] }
    return {
      sources: inner.sources.map((source, at) => addSource(tables, source, inner.sourcesContent![at])),
      segments: decodeSegments(inner.mappings),
      names: inner.names,
    }
  })
  const writer = createMappingWriter(map.mappings.length)
  for (const reader = createReader(map.mappings); nextSegment(reader);) {
    const { line, column } = reader
    const step = steps[reader.source]
    let { sourceLine, sourceColumn } = reader
    let source: number | undefined = step?.sources[0]
    let name = map.names[reader.name]
    if (step?.segments) {
      const { data } = step.segments.list
      const at = findSegment(step.segments, sourceLine, sourceColumn)
      source = at < 0 ? undefined : step.sources[data[at + Field.Source]]
      if (data[at + Field.Column] === sourceColumn) name = step.names[data[at + Field.Name]] ?? name
      sourceLine = data[at + Field.SourceLine]
      sourceColumn = data[at + Field.SourceColumn]
    }
    if (source === undefined) addGap(writer, line, column)
    else addSegment(writer, line, column, source, sourceLine, sourceColumn, addName(tables, name))
  }
  return finishMap(tables, writer)
}

/** Nothing for a map that is missing, broken or without its sources: the compiled file is then the better view. */
function shippedMapOf(
  id: string,
  text: string | null | undefined,
  onRead?: (file: string) => void,
): SourceMap | undefined {
  if (!text?.includes('sourceMappingURL=')) return undefined
  const code = text.trimEnd()
  const url = COMMENT.exec(code.slice(code.lastIndexOf('\n') + 1))?.[1]
  if (url === undefined || !isFileId(id)) return undefined
  const read = (file: string): string => {
    onRead?.(file)
    return readFileSync(file, 'utf8')
  }
  try {
    const isInline = INLINE.test(url)
    const file = isInline
      ? withoutQuery(id)
      : posix.join(posix.dirname(id), decodeURIComponent(withoutQuery(url)))
    if (!isWithinPackageOf(id, file)) return undefined
    const json = isInline ? Buffer.from(url.replace(INLINE, ''), 'base64').toString() : read(file)
    const map = JSON.parse(json) as SourceMap & { sourceRoot?: string }
    if (typeof map.mappings !== 'string' || map.mappings === '') return undefined
    // Names such as "webpack://lib/src/a.js" and "/home/ci/src/a.js" mean nothing here, so all go beside the map.
    const sources = map.sources.map((source) =>
      posix.join(
        posix.dirname(file),
        ...[map.sourceRoot ?? '', source].map((part) => part.replace(/^\w+:/, '')),
      ),
    )
    // A map must not be able to put the project's other files into the output.
    const mayRead = (source: string): boolean => SOURCE_FILE.test(source) && isWithinPackageOf(id, source)
    const sourcesContent = sources.map(
      (source, at) => map.sourcesContent?.[at] ?? (mayRead(source) ? read(source) : null),
    )
    if (sourcesContent.some((content) => typeof content !== 'string')) return undefined
    // A source of the file's own name would be taken for the file.
    const distinct = sources.map((source) => (source === id ? `${source}?source` : source))
    return { version: 3, sources: distinct, sourcesContent, names: map.names ?? [], mappings: map.mappings }
  } catch {
    return undefined
  }
}

function isWithinPackageOf(id: string, file: string): boolean {
  const folder = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id)?.[0]
  return folder === undefined || isInside(folder, file)
}
