import { createIntList, extend, type IntList } from '../int-list.ts'
import { createReader, nextSegment } from './mappings.ts'

/** The fields of a segment, from its index in `Segments.list.data`. */
export const Field = { Column: 0, Source: 1, SourceLine: 2, SourceColumn: 3, Name: 4 } as const
const SEGMENT_SIZE = 5

/** Decoded mappings, to look positions up in. */
export interface Segments {
  list: IntList
  /** Where in the list each line starts, and last where the last one ends. */
  lines: number[]
}

/** Many small maps can share one `list`, which saves making a typed array for each. */
export function decodeSegments(mappings: string, list = createIntList(mappings.length)): Segments {
  const lines = [list.length]
  const reader = createReader(mappings)
  while (nextSegment(reader)) {
    while (lines.length <= reader.line) lines.push(list.length)
    const at = extend(list, SEGMENT_SIZE)
    const { data } = list
    data[at + Field.Column] = reader.column
    data[at + Field.Source] = reader.source
    data[at + Field.SourceLine] = reader.sourceLine
    data[at + Field.SourceColumn] = reader.sourceColumn
    data[at + Field.Name] = reader.name
  }
  lines.push(list.length)
  return { list, lines }
}

/** The index of the segment that covers a position, or else of the line's first; -1 if that leads nowhere. */
export function findSegment({ list, lines }: Segments, line: number, column: number): number {
  if (line + 1 >= lines.length || lines[line] === lines[line + 1]) return -1
  const { data } = list
  const first = lines[line]
  let low = 0
  let high = (lines[line + 1] - first) / SEGMENT_SIZE - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (data[first + middle * SEGMENT_SIZE] <= column) low = middle
    else high = middle - 1
  }
  const at = first + low * SEGMENT_SIZE
  return data[at + Field.Source] < 0 ? -1 : at
}
