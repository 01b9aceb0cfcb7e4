// Maps are made straight from the writer's pieces: a position in the output gives an offset in a
// module's code by subtraction, and only that module's own small maps are then looked into.
import { createIntList, type IntList } from '../../base/int-list.ts'
import {
  addGap,
  addSegment,
  createMappingWriter,
  createReader,
  type MappingState,
  type MappingWriter,
  nextSegment,
} from '../../base/sourcemap/mappings.ts'
import { decodeSegments, Field, findSegment, type Segments } from '../../base/sourcemap/segments.ts'
import { lineAt, lineStartsOf, type SourceMap } from '../../base/sourcemap/source-map.ts'
import { addName, addSource, createTables, finishMap, type MapTables } from '../../base/sourcemap/tables.ts'
import { nextToken } from '../../base/sourcemap/tokens.ts'
import type { CompiledModule } from '../compiled-module.ts'
import { isIdentifier } from './names.ts'
import { Piece, textOf, VERBATIM, type Writer } from './writer.ts'

/** What it takes to trace one module's code back. */
interface Origin {
  lineStarts: number[]
  line: number
  /** The compiler's map and the plugins', where there are any. */
  steps: Segments[]
  sources: number[]
}

interface Tracer {
  writer: Writer
  pieces: Int32Array
  origins: (Origin | undefined)[]
  /** The module that the last segment was in. */
  module: number
  origin: Origin | undefined
  /** By module: its sources' numbers in the map. */
  sources: number[][]
  segments: IntList
  tables: MapTables
  output: MappingWriter
}

const { Module: MODULE, Start: START, End: END, Size: PIECE_SIZE } = Piece

/** One list serves every map, so that its memory is touched only once. */
const segmentList = createIntList(1024)

function addSourcesOf(tables: MapTables, { id, source: { map, original } }: CompiledModule): number[] {
  return map
    ? map.sources.map((file, index) => addSource(tables, file, map.sourcesContent?.[index]))
    : [addSource(tables, id, original)]
}

function enterModule(tracer: Tracer, index: number): void {
  tracer.module = index
  tracer.origin = tracer.origins[index]
  if (tracer.origin) return
  const { source, summary } = tracer.writer.modules[index]
  const steps: Segments[] = []
  if (summary.mappings !== undefined) steps.push(decodeSegments(summary.mappings, tracer.segments))
  if (source.map) steps.push(decodeSegments(source.map.mappings, tracer.segments))
  tracer.origin = tracer.origins[index] = {
    lineStarts: lineStartsOf(summary.code),
    line: 0,
    steps,
    sources: tracer.sources[index],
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
  const { output, pieces } = tracer
  const module = pieces[piece + MODULE]
  if (module < 0) return addGap(output, line, column)
  if (module !== tracer.module) enterModule(tracer, module)
  const origin = tracer.origin!
  const position = pieces[piece + START] + (pieces[piece + END] === VERBATIM ? offset - pieces[piece] : 0)
  let sourceLine = (origin.line = lineAt(origin.lineStarts, position, origin.line))
  let sourceColumn = position - origin.lineStarts[sourceLine]
  let source = 0
  for (let step = 0; step < origin.steps.length; step++) {
    const at = findSegment(origin.steps[step], sourceLine, sourceColumn)
    if (at < 0) return addGap(output, line, column)
    const { data } = tracer.segments
    source = data[at + Field.Source]
    sourceLine = data[at + Field.SourceLine]
    sourceColumn = data[at + Field.SourceColumn]
  }
  addSegment(output, line, column, origin.sources[source], sourceLine, sourceColumn, name)
}

function pieceAt({ data, length }: IntList, offset: number, hint: number): number {
  for (let at = hint, tries = 4; tries > 0 && data[at] <= offset; at += PIECE_SIZE, tries--) {
    if (at + PIECE_SIZE === length || offset < data[at + PIECE_SIZE]) return at
  }
  let low = 0
  let high = length / PIECE_SIZE - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (data[middle * PIECE_SIZE] <= offset) low = middle
    else high = middle - 1
  }
  return low * PIECE_SIZE
}

/** The name that the source had where the writer put another, such as `count` for `count$1`. */
function replacedName({ pieces: { data }, modules }: Writer, piece: number): string | undefined {
  if (data[piece + END] === VERBATIM || data[piece + MODULE] < 0) return undefined
  const { code } = modules[data[piece + MODULE]].summary
  const text = code.slice(data[piece + START], data[piece + END])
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
  for (let piece = 0; piece < length; piece += PIECE_SIZE) {
    const end = piece + PIECE_SIZE < length ? data[piece + PIECE_SIZE] : text.length
    const name = addName(tracer.tables, replacedName(tracer.writer, piece))
    for (
      let at = data[piece];
      at < end;
      at = data[piece + END] === VERBATIM ? nextToken(text, at, end) : end
    ) {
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
  return traceWriter(writer, later).map
}

/** The same, with the state that its mappings end in. */
export function traceWriter(writer: Writer, later?: SourceMap): { map: SourceMap; end: MappingState } {
  const text = textOf(writer)
  segmentList.length = 0
  const tables = createTables()
  const tracer: Tracer = {
    writer,
    pieces: writer.pieces.data,
    origins: writer.modules.map(() => undefined),
    module: -1,
    origin: undefined,
    segments: segmentList,
    sources: writer.modules.map((module) => addSourcesOf(tables, module)),
    tables,
    output: createMappingWriter((later?.mappings ?? text).length * 1.25 + 256),
  }
  if (later && text) traceLaterMap(tracer, lineStartsOf(text), later)
  else traceTokens(tracer, lineStartsOf(text), text)
  const { source, sourceLine, sourceColumn, name } = tracer.output
  return { map: finishMap(tables, tracer.output), end: [source, sourceLine, sourceColumn, name] }
}

/** The map that `mapOf` would give, with no names or mappings, for when those are known already. */
export function sourcesOf({ modules }: Writer): SourceMap {
  const tables = createTables()
  for (const module of modules) addSourcesOf(tables, module)
  return finishMap(tables, createMappingWriter(0))
}
