// Mappings are read into and written from flat typed arrays. A large chunk has millions of segments,
// and an array for each, as the usual libraries make, costs more than minifying does.

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
const DIGIT_TO_CHAR = Uint8Array.from(BASE64, (char) => char.charCodeAt(0))
const CHAR_TO_DIGIT = new Uint8Array(128)
DIGIT_TO_CHAR.forEach((char, digit) => (CHAR_TO_DIGIT[char] = digit))
const COMMA = 44
const SEMICOLON = 59
/** What the table gives for the two separators. */
const SEGMENT_END = (CHAR_TO_DIGIT[COMMA] = 64)
const LINE_END = (CHAR_TO_DIGIT[SEMICOLON] = 65)

/** Steps through encoded mappings. `source` is -1 on a segment that leads nowhere, `name` where it has none. */
export interface MappingReader {
  text: string
  at: number
  line: number
  column: number
  source: number
  sourceLine: number
  sourceColumn: number
  name: number
  lastSource: number
  lastName: number
}

export function createReader(text: string): MappingReader {
  return {
    text,
    at: 0,
    line: 0,
    column: 0,
    source: 0,
    sourceLine: 0,
    sourceColumn: 0,
    name: -1,
    lastSource: 0,
    lastName: 0,
  }
}

function readNumber(reader: MappingReader): number {
  const { text } = reader
  let digit = CHAR_TO_DIGIT[text.charCodeAt(reader.at++)]
  let value = digit & 31
  for (let shift = 5; digit & 32; shift += 5) {
    digit = CHAR_TO_DIGIT[text.charCodeAt(reader.at++)]
    value |= (digit & 31) << shift
  }
  return value & 1 ? -(value >>> 1) : value >>> 1
}

function hasField({ text, at }: MappingReader): boolean {
  if (at >= text.length) return false
  const char = text.charCodeAt(at)
  return char !== COMMA && char !== SEMICOLON
}

/** Moves to the next segment, if there is one. It runs millions of times, so it calls nothing. */
export function nextSegment(reader: MappingReader): boolean {
  const { text } = reader
  const { length } = text
  let { at } = reader
  let field = 0
  let value = 0
  let shift = 0
  reader.source = reader.name = -1
  for (; at < length; at++) {
    const digit = CHAR_TO_DIGIT[text.charCodeAt(at)]
    if (digit >= SEGMENT_END) {
      if (field > 0) break
      if (digit === LINE_END) reader.line++
      if (digit === LINE_END) reader.column = 0
      continue
    }
    value |= (digit & 31) << shift
    shift += 5
    if (digit & 32) continue
    const delta = value & 1 ? -(value >> 1) | 0 : value >> 1
    value = shift = 0
    if (++field === 1) reader.column += delta
    else if (field === 2) reader.source = reader.lastSource += delta
    else if (field === 3) reader.sourceLine += delta
    else if (field === 4) reader.sourceColumn += delta
    else reader.name = reader.lastName += delta
  }
  reader.at = at
  return field > 0
}

export interface MappingWriter {
  bytes: Uint8Array
  length: number
  line: number
  column: number
  source: number
  sourceLine: number
  sourceColumn: number
  name: number
  /** What the line's last segment was, if it has one. */
  last: 'none' | 'mapped' | 'unmapped'
}

export function createMappingWriter(capacity = 256): MappingWriter {
  const bytes = new Uint8Array(Math.ceil(capacity))
  return {
    bytes,
    length: 0,
    line: 0,
    column: 0,
    source: 0,
    sourceLine: 0,
    sourceColumn: 0,
    name: 0,
    last: 'none',
  }
}

function writeNumber(writer: MappingWriter, signed: number): void {
  let value = signed < 0 ? (-signed << 1) | 1 : signed << 1
  for (; value > 31; value >>>= 5) writer.bytes[writer.length++] = DIGIT_TO_CHAR[(value & 31) | 32]
  writer.bytes[writer.length++] = DIGIT_TO_CHAR[value]
}

const LONGEST_SEGMENT = 36

function startSegment(writer: MappingWriter, line: number, column: number): void {
  const needed = writer.length + line - writer.line + LONGEST_SEGMENT
  if (needed > writer.bytes.length) {
    const larger = new Uint8Array(needed * 2)
    larger.set(writer.bytes)
    writer.bytes = larger
  }
  if (line > writer.line) {
    for (; writer.line < line; writer.line++) writer.bytes[writer.length++] = SEMICOLON
    writer.column = 0
  } else if (writer.last !== 'none') writer.bytes[writer.length++] = COMMA
  writeNumber(writer, column - writer.column)
  writer.column = column
}

/** Segments come in the order of the generated code. One that says nothing new is left out. */
export function addSegment(
  writer: MappingWriter,
  line: number,
  column: number,
  source: number,
  sourceLine: number,
  sourceColumn: number,
  name: number,
): void {
  const samePlace =
    sourceColumn === writer.sourceColumn && sourceLine === writer.sourceLine && source === writer.source
  if (samePlace && name < 0 && line === writer.line && writer.last === 'mapped') return
  startSegment(writer, line, column)
  writeNumber(writer, source - writer.source)
  writeNumber(writer, sourceLine - writer.sourceLine)
  writeNumber(writer, sourceColumn - writer.sourceColumn)
  writer.source = source
  writer.sourceLine = sourceLine
  writer.sourceColumn = sourceColumn
  writer.last = 'mapped'
  if (name < 0) return
  writeNumber(writer, name - writer.name)
  writer.name = name
}

/** Marks the start of code that has no source. */
export function addGap(writer: MappingWriter, line: number, column: number): void {
  if (line !== writer.line || writer.last !== 'mapped') return
  startSegment(writer, line, column)
  writer.last = 'unmapped'
}

/** The source, line, column and name that mappings end on, which the next ones count from. */
export type MappingState = [source: number, line: number, column: number, name: number]

/** Adds `shift` to the first value of each field. Every later value counts from that, so all move with it. */
export function shiftMappings(mappings: string, shift: MappingState): string {
  const reader = createReader(mappings)
  const writer = createMappingWriter(LONGEST_SEGMENT)
  let text = ''
  let copied = 0
  let field = 0
  // The first name may be far in, or missing.
  const fields = shift[3] === 0 ? 3 : 4
  while (field < fields && reader.at < mappings.length) {
    if (!hasField(reader)) {
      reader.at++
      continue
    }
    readNumber(reader)
    for (let index = 0; hasField(reader); index++) {
      const start = reader.at
      const value = readNumber(reader)
      if (index < field || field === fields) continue
      writer.length = 0
      writeNumber(writer, value + shift[field++])
      text += mappings.slice(copied, start) + finishMappings(writer)
      copied = reader.at
    }
  }
  return text + mappings.slice(copied)
}

export function finishMappings({ bytes, length }: MappingWriter): string {
  return Buffer.from(bytes.buffer, 0, length).toString('latin1')
}

/** The state in which mappings end. */
export function endOfMappings(mappings: string): MappingState {
  const end: MappingState = [0, 0, 0, 0]
  for (const reader = createReader(mappings); nextSegment(reader);) {
    if (reader.source < 0) continue
    end[0] = reader.source
    end[1] = reader.sourceLine
    end[2] = reader.sourceColumn
    if (reader.name >= 0) end[3] = reader.name
  }
  return end
}
