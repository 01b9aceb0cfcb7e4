import {
  addGap,
  addSegment,
  createMappingWriter,
  createReader,
  nextSegment,
} from '../base/sourcemap/mappings.ts'
import { decodeSegments, Field, findSegment, type Segments } from '../base/sourcemap/segments.ts'
import { lineAt, lineStartsOf, type SourceMap } from '../base/sourcemap/source-map.ts'
import { addSource, createTables, finishMap } from '../base/sourcemap/tables.ts'

/** A stylesheet's text at some step. With no map, it is the text of `id` itself. */
export interface Sheet {
  id: string
  code: string
  map?: SourceMap
}

export interface Edit {
  start: number
  end: number
  text: string
}

/** Generated text, or a range of a sheet with the `text` that stands for it, if any does. */
export type SheetPart = string | { sheet: Sheet; start: number; end: number; text?: string }

/** Takes positions in the order of the output, all from 0, and follows each through its sheet's own map. */
export interface SheetMapper {
  add(line: number, column: number, sheet: Sheet, sheetLine: number, sheetColumn: number): void
  finish(): SourceMap
}

/** The first source of `root` stays the first, which is how the pipeline tells a hook's input from other files. */
export function createSheetMapper(root: Sheet): SheetMapper {
  const tables = createTables()
  const writer = createMappingWriter()
  const origins = new Map<Sheet, { sources: number[]; segments?: Segments }>()

  function originOf(sheet: Sheet): { sources: number[]; segments?: Segments } {
    let origin = origins.get(sheet)
    if (origin) return origin
    const { id, code, map } = sheet
    origin = map
      ? {
          sources: map.sources.map((source, index) => addSource(tables, source, map.sourcesContent?.[index])),
          segments: decodeSegments(map.mappings),
        }
      : { sources: [addSource(tables, id, code)] }
    origins.set(sheet, origin)
    return origin
  }

  originOf(root)
  return {
    add(line, column, sheet, sheetLine, sheetColumn) {
      const { sources, segments } = originOf(sheet)
      if (!segments) return addSegment(writer, line, column, sources[0], sheetLine, sheetColumn, -1)
      const at = findSegment(segments, sheetLine, sheetColumn)
      if (at < 0) return addGap(writer, line, column)
      const { data } = segments.list
      const source = sources[data[at + Field.Source]]
      addSegment(writer, line, column, source, data[at + Field.SourceLine], data[at + Field.SourceColumn], -1)
    },
    finish: () => finishMap(tables, writer),
  }
}

const BOUNDARY = /(?<=[\s{};,:(])\S/g

/** The next place where a rule, a declaration or a part of a value may start. */
function nextBoundary(code: string, at: number): number {
  BOUNDARY.lastIndex = at + 1
  return BOUNDARY.test(code) ? BOUNDARY.lastIndex - 1 : code.length
}

/** The next step of `root`, made of pieces of it and of other sheets. */
export function assembleSheet(root: Sheet, pieces: SheetPart[]): Sheet {
  const texts = pieces.map((piece) =>
    typeof piece === 'string' ? piece : (piece.text ?? piece.sheet.code.slice(piece.start, piece.end)),
  )
  const code = texts.join('')
  const outputStarts = lineStartsOf(code)
  const startsBySheet = new Map<Sheet, number[]>()
  const mapper = createSheetMapper(root)
  let offset = 0
  let line = 0
  pieces.forEach((piece, index) => {
    const pieceOffset = offset
    offset += texts[index].length
    if (typeof piece === 'string' || offset === pieceOffset) return
    const { sheet, start, end, text } = piece
    const starts = startsBySheet.get(sheet) ?? lineStartsOf(sheet.code)
    startsBySheet.set(sheet, starts)
    let sheetLine = 0
    let at = start
    do {
      const outputAt = pieceOffset + at - start
      line = lineAt(outputStarts, outputAt, line)
      sheetLine = lineAt(starts, at, sheetLine)
      mapper.add(line, outputAt - outputStarts[line], sheet, sheetLine, at - starts[sheetLine])
    } while (text === undefined && (at = nextBoundary(sheet.code, at)) < end)
  })
  return { id: root.id, code, map: mapper.finish() }
}

/** An edit that starts inside the range of another is dropped. */
export function editSheet(sheet: Sheet, edits: Edit[]): Sheet {
  if (edits.length === 0) return sheet
  const pieces: SheetPart[] = []
  let at = 0
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < at) continue
    pieces.push({ sheet, start: at, end: edit.start }, { sheet, ...edit })
    at = edit.end
  }
  pieces.push({ sheet, start: at, end: sheet.code.length })
  return assembleSheet(sheet, pieces)
}

/** The next step of `root` as a compiler gave it. `sheetOf` finds the input that a source of its map names. */
export function compiledSheet(
  root: Sheet,
  code: string,
  { sources, mappings }: Pick<SourceMap, 'sources' | 'mappings'>,
  sheetOf: (source: string, index: number) => Sheet | undefined,
): Sheet {
  const mapper = createSheetMapper(root)
  const sheets = sources.map(sheetOf)
  for (const reader = createReader(mappings); nextSegment(reader);) {
    const sheet = sheets[reader.source]
    if (sheet) mapper.add(reader.line, reader.column, sheet, reader.sourceLine, reader.sourceColumn)
  }
  return { id: root.id, code, map: mapper.finish() }
}

/** Puts lines before a sheet's text. */
export function prependLines<Text extends Pick<Sheet, 'code' | 'map'>>(sheet: Text, lines: string[]): Text {
  if (lines.length === 0) return sheet
  const text = `${lines.join('\n')}\n`
  const map = sheet.map && { ...sheet.map, mappings: ';'.repeat(countLines(text)) + sheet.map.mappings }
  return { ...sheet, code: text + sheet.code, map }
}

/** How many line breaks the text has. */
export function countLines(text: string): number {
  return lineStartsOf(text).length - 1
}
