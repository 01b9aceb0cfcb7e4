import type { Document, Range } from './document.ts'

export interface Edit extends Range {
  text: string
}

/** An edit that lies inside an earlier one is dropped with the text that it was for. */
export function applyEdits(text: string, edits: Edit[]): string {
  let result = ''
  let from = 0
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < from && edit.end > edit.start) continue
    result += text.slice(from, edit.start) + edit.text
    from = Math.max(from, edit.end)
  }
  return result + text.slice(from)
}

/** Puts tags, one to a line, in an element's place. With no tags, the element's line goes too. */
export function replaceWithTags(document: Document, { start, end }: Range, tags: string[]): Edit {
  const lineBreak = lineBreakBefore(document, start)
  if (tags.length > 0) return { start, end, text: tags.join(lineBreak) }
  const isAlone = document.text.endsWith(lineBreak, start) && /^[\r\n]?$/.test(document.text[end] ?? '')
  return { start: isAlone ? start - lineBreak.length : start, end, text: '' }
}

export function appendToHead(document: Document, tags: string[]): Edit {
  const lineBreak = lineBreakBefore(document, document.headEnd)
  return { start: document.headEnd, end: document.headEnd, text: tags.map((tag) => lineBreak + tag).join('') }
}

/** The line ending and the indentation that start the line of an offset. */
function lineBreakBefore({ text }: Document, offset: number): string {
  const lineStart = text.lastIndexOf('\n', offset - 1) + 1
  return (text.includes('\r\n') ? '\r\n' : '\n') + /^[ \t]*/.exec(text.slice(lineStart, offset))![0]
}
