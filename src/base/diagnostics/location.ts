import type { SourceLocation } from './diagnostic.ts'

/** The place of `text.slice(start, end)`. */
export function locateOffset(file: string, text: string, start: number, end = start + 1): SourceLocation {
  let line = 1
  let lineStart = 0
  for (let at = text.indexOf('\n'); at !== -1 && at < start; at = text.indexOf('\n', at + 1)) {
    line++
    lineStart = at + 1
  }
  const lineEnd = text.indexOf('\n', lineStart)
  const lineText = text.slice(lineStart, lineEnd === -1 ? undefined : lineEnd).replace(/\r$/, '')
  const column = start - lineStart + 1
  const length = Math.max(1, Math.min(end - start, lineText.length - column + 1))
  return { file, line, column, length, lineText }
}

/** The place at a line and a column that count from 1. */
export function locateLine(file: string, text: string, line: number, column = 1, length = 1): SourceLocation {
  return { file, line, column, length, lineText: text.split(/\r?\n/, line)[line - 1] ?? '' }
}
