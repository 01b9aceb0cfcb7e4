import { addGap, addSegment, createMappingWriter, createReader, nextSegment } from './mappings.ts'
import { decodeSegments, Field, findSegment } from './segments.ts'
import { lineAt, lineStartsOf, type SourceMap } from './source-map.ts'
import { addName, addSource, createTables, finishMap, type MapTables } from './tables.ts'
import { mayStartToken, nextToken } from './tokens.ts'

/**
 * One map for several steps, given in the order that they ran. The first source of each later map is
 * the code of the step before; any others are files that this step brought in.
 */
export function composeMaps(maps: SourceMap[]): SourceMap {
  return maps.reduce(composePair)
}

function addSourcesOf(tables: MapTables, map: SourceMap, from = 0): number[] {
  return map.sources.map((source, at) =>
    at < from ? -1 : addSource(tables, source, map.sourcesContent?.[at]),
  )
}

function composePair(earlier: SourceMap, later: SourceMap): SourceMap {
  const segments = decodeSegments(earlier.mappings)
  const { data } = segments.list
  const tables = createTables()
  const sources = addSourcesOf(tables, earlier)
  const newSources = addSourcesOf(tables, later, 1)
  const writer = createMappingWriter(later.mappings.length)
  for (const reader = createReader(later.mappings); nextSegment(reader);) {
    const { line, column, sourceLine, sourceColumn } = reader
    const laterName = later.names[reader.name]
    const at = reader.source === 0 ? findSegment(segments, sourceLine, sourceColumn) : -1
    if (at >= 0) {
      const isExact = data[at + Field.Column] === sourceColumn
      const name = addName(tables, (isExact ? earlier.names[data[at + Field.Name]] : undefined) ?? laterName)
      const source = sources[data[at + Field.Source]]
      addSegment(
        writer,
        line,
        column,
        source,
        data[at + Field.SourceLine],
        data[at + Field.SourceColumn],
        name,
      )
    } else if (reader.source > 0) {
      addSegment(
        writer,
        line,
        column,
        newSources[reader.source],
        sourceLine,
        sourceColumn,
        addName(tables, laterName),
      )
    } else addGap(writer, line, column)
  }
  return finishMap(tables, writer)
}

/** A map from a text to itself. */
export function identityMap(id: string, code: string): SourceMap {
  const tables = createTables()
  const source = addSource(tables, id, code)
  const writer = createMappingWriter(code.length)
  const starts = lineStartsOf(code)
  let line = 0
  for (let at = nextToken(code, -1, code.length); at < code.length; at = nextToken(code, at, code.length)) {
    line = lineAt(starts, at, line)
    addSegment(writer, line, at - starts[line], source, line, at - starts[line], -1)
  }
  return finishMap(tables, writer)
}

/**
 * The map of texts that were joined, each from the start of its `line`, in order. Some compilers map every
 * character, which all later steps would pay for. So where `code` is given, only the starts of tokens are kept.
 */
export function joinMaps(parts: { line: number; map?: SourceMap | null; code?: string }[]): SourceMap {
  const tables = createTables()
  const writer = createMappingWriter()
  for (const { line, map, code = '' } of parts) {
    if (!map) continue
    const sources = addSourcesOf(tables, map)
    const starts = lineStartsOf(code)
    let [next, nextSourceColumn] = [-1, -1]
    for (const reader = createReader(map.mappings); nextSegment(reader);) {
      const { column, source, sourceLine, sourceColumn } = reader
      const at = starts[reader.line] + column
      const goesOn = at === next && sourceColumn === nextSourceColumn && at < code.length
      next = at + 1
      nextSourceColumn = sourceColumn + 1
      if (goesOn && !mayStartToken(code, at)) continue
      const name = addName(tables, map.names[reader.name])
      if (source < 0) addGap(writer, line + reader.line, column)
      else addSegment(writer, line + reader.line, column, sources[source], sourceLine, sourceColumn, name)
    }
  }
  return finishMap(tables, writer)
}

export interface OriginalPosition {
  source: string
  line: number
  column: number
}

/** Lines and columns count from 0. */
export function originalPosition(
  map: Pick<SourceMap, 'mappings' | 'sources'>,
  line: number,
  column: number,
): OriginalPosition | undefined {
  const segments = decodeSegments(map.mappings)
  const at = findSegment(segments, line, column)
  if (at < 0) return undefined
  const { data } = segments.list
  return {
    source: map.sources[data[at + Field.Source]],
    line: data[at + Field.SourceLine],
    column: data[at + Field.SourceColumn],
  }
}
