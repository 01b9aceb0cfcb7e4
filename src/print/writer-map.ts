// Maps are made straight from the writer's pieces: a position in the output gives an offset in a
// module's code by subtraction, and only that module's own small maps are then looked into.
import { createIntList, type IntList } from '../files/int-list.ts'
import type { CompiledModule } from '../graph/module.ts'
import { lineAt, lineStartsOf } from '../sourcemap/lines.ts'
import {
  addGap,
  addSegment,
  createMappingWriter,
  createReader,
  type MappingWriter,
  nextSegment,
} from '../sourcemap/mappings.ts'
import { decodeSegments, Field, findSegment, type Segments } from '../sourcemap/segments.ts'
import type { SourceMap } from '../sourcemap/source-map.ts'
import { addName, addSource, createTables, finishMap, type MapTables } from '../sourcemap/tables.ts'
import { nextToken } from '../sourcemap/tokens.ts'
import { isIdentifier } from './names.ts'
import { Piece, textOf, type Writer } from './writer.ts'

/** What it takes to trace one module's code back. */
interface Origin {
  lineStarts: number[]
  line: number
  compiled: Segments | undefined
  transformed: Segments | undefined
  sources: number[]
}

interface Tracer {
  writer: Writer
  origins: (Origin | undefined)[]
  /** By module: its sources' numbers in the map. */
  sources: number[][]
  segments: IntList
  tables: MapTables
  output: MappingWriter
}

function addSourcesOf(tables: MapTables, { id, source: { map, original } }: CompiledModule): number[] {
  return map
    ? map.sources.map((file, index) => addSource(tables, file, map.sourcesContent?.[index]))
    : [addSource(tables, id, original)]
}

function createOrigin({ segments, writer, sources }: Tracer, index: number): Origin {
  const { source, summary } = writer.modules[index]
  return {
    lineStarts: lineStartsOf(summary.code),
    line: 0,
    compiled: summary.mappings === undefined ? undefined : decodeSegments(summary.mappings, segments),
    transformed: source.map && decodeSegments(source.map.mappings, segments),
    sources: sources[index],
  }
}

/** Adds the segment from `line` and `column` to the source of the writer's `offset`, which is in `piece`. */
function trace(
  tracer: Tracer,
  piece: number,
  offset: number,
  line: number,
  column: number,
  name: number,
): void {
  const pieces = tracer.writer.pieces.data
  const module = pieces[piece + Piece.Module]
  if (module < 0) return addGap(tracer.output, line, column)
  const origin = (tracer.origins[module] ??= createOrigin(tracer, module))
  const distance = pieces[piece + Piece.Verbatim] ? offset - pieces[piece + Piece.Offset] : 0
  const position = pieces[piece + Piece.Start] + distance
  let sourceLine = (origin.line = lineAt(origin.lineStarts, position, origin.line))
  let sourceColumn = position - origin.lineStarts[sourceLine]
  let source = 0
  for (let step = 0; step < 2; step++) {
    const segments = step === 0 ? origin.compiled : origin.transformed
    if (!segments) continue
    const at = findSegment(segments, sourceLine, sourceColumn)
    if (at < 0) return addGap(tracer.output, line, column)
    const { data } = segments.list
    source = data[at + Field.Source]
    sourceLine = data[at + Field.SourceLine]
    sourceColumn = data[at + Field.SourceColumn]
  }
  addSegment(tracer.output, line, column, origin.sources[source], sourceLine, sourceColumn, name)
}

function pieceAt({ data, length }: IntList, offset: number, hint: number): number {
  for (let at = hint, tries = 4; tries > 0 && data[at] <= offset; at += Piece.Size, tries--) {
    if (at + Piece.Size === length || offset < data[at + Piece.Size]) return at
  }
  let low = 0
  let high = length / Piece.Size - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (data[middle * Piece.Size] <= offset) low = middle
    else high = middle - 1
  }
  return low * Piece.Size
}

/** The name that the source had where the writer put another, such as `count` for `count$1`. */
function replacedName({ pieces: { data }, modules }: Writer, piece: number): string | undefined {
  if (data[piece + Piece.Verbatim] || data[piece + Piece.Module] < 0) return undefined
  const { code } = modules[data[piece + Piece.Module]].summary
  const text = code.slice(data[piece + Piece.Start], data[piece + Piece.End])
  return isIdentifier(text) ? text : undefined
}

function traceLaterMap(tracer: Tracer, lineStarts: number[], later: SourceMap): void {
  const { writer, tables } = tracer
  const names = new Int32Array(later.names.length).fill(-1)
  let piece = 0
  for (const reader = createReader(later.mappings); nextSegment(reader);) {
    if (reader.source < 0 || reader.sourceLine >= lineStarts.length) {
      addGap(tracer.output, reader.line, reader.column)
      continue
    }
    const offset = lineStarts[reader.sourceLine] + reader.sourceColumn
    piece = pieceAt(writer.pieces, offset, piece)
    let name = -1
    if (reader.name >= 0) {
      name = addName(tables, replacedName(writer, piece))
      if (name < 0) name = names[reader.name]
      if (name < 0) name = names[reader.name] = addName(tables, later.names[reader.name])
    }
    trace(tracer, piece, offset, reader.line, reader.column, name)
  }
}

function traceTokens(tracer: Tracer, lineStarts: number[], text: string): void {
  const { data, length } = tracer.writer.pieces
  let line = 0
  for (let piece = 0; piece < length; piece += Piece.Size) {
    const end = piece + Piece.Size < length ? data[piece + Piece.Size] : text.length
    const name = addName(tracer.tables, replacedName(tracer.writer, piece))
    for (let at = data[piece]; at < end; at = data[piece + Piece.Verbatim] ? nextToken(text, at, end) : end) {
      line = lineAt(lineStarts, at, line)
      trace(tracer, piece, at, line, at - lineStarts[line], name)
    }
  }
}

/**
 * The map from the writer's text to the user's files. With `later`, a map from a further step
 * (the minifier) back to the writer's text, it starts from that step's output instead.
 */
export function mapOf(writer: Writer, later?: SourceMap): SourceMap {
  const text = textOf(writer)
  const tables = createTables()
  const tracer: Tracer = {
    writer,
    origins: writer.modules.map(() => undefined),
    segments: createIntList(),
    sources: writer.modules.map((module) => addSourcesOf(tables, module)),
    tables,
    output: createMappingWriter((later?.mappings ?? text).length + 256),
  }
  if (later && text) traceLaterMap(tracer, lineStartsOf(text), later)
  else traceTokens(tracer, lineStartsOf(text), text)
  return finishMap(tracer.tables, tracer.output)
}

/** The map that `mapOf` would give, with no names or mappings, for when those are known already. */
export function sourcesOf({ modules }: Writer): SourceMap {
  const tables = createTables()
  for (const module of modules) addSourcesOf(tables, module)
  return finishMap(tables, createMappingWriter(0))
}
