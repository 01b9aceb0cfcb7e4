import { decodeSegments, Field, findSegment } from '../base/sourcemap/segments.ts'
import { lineAt, lineStartsOf } from '../base/sourcemap/source-map.ts'
import type { Sheet } from './sheet.ts'

/** A place in the text of a source. The line and the column count from 0. */
export interface Origin {
  id: string
  text: string
  line: number
  column: number
}

export function positionFinder(code: string): (offset: number) => { line: number; column: number } {
  const starts = lineStartsOf(code)
  return (offset) => {
    const line = lineAt(starts, offset)
    return { line, column: offset - starts[line] }
  }
}

/** Gives the function that finds where a position of the sheet came from, if it came from anywhere. */
export function originFinder({ id, code, map }: Sheet): (line: number, column: number) => Origin | undefined {
  if (!map) return (line, column) => ({ id, text: code, line, column })
  const segments = decodeSegments(map.mappings)
  const { data } = segments.list
  return (line, column) => {
    const at = findSegment(segments, line, column)
    if (at < 0) return undefined
    const source = data[at + Field.Source]
    const text = map.sourcesContent?.[source] ?? ''
    return {
      id: map.sources[source],
      text,
      line: data[at + Field.SourceLine],
      column: data[at + Field.SourceColumn],
    }
  }
}
