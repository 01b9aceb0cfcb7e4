// Edits to a module's text that may nest, move code and repeat it, and the map that leads back from the result.
import { addSegment, createMappingWriter, finishMappings } from '../../base/sourcemap/mappings.ts'
import { lineAt, lineStartsOf } from '../../base/sourcemap/source-map.ts'
import { nextToken } from '../../base/sourcemap/tokens.ts'
import { firstNotBefore, type Range } from './syntax-tree.ts'

/** New text, or a range of the old text with the edits that lie in it. */
export type Part = string | Range

/** Replaces a range, which is never empty. Two edits are apart or one holds the other; of equals, the later holds. */
export interface Edit extends Range {
  parts: Part[]
}

/** New text has the offset of the code that it replaces as its `origin`. */
interface Span {
  text: string
  origin: number
  isCopy: boolean
}

function spansOf(code: string, edits: Edit[]): Span[] {
  const outerFirst = edits.toReversed().sort((a, b) => a.start - b.start || b.end - a.end)
  const spans: Span[] = []
  const open = new Set<Edit>()
  const copy = (start: number, end: number): void =>
    void spans.push({ text: code.slice(start, end), origin: start, isCopy: true })

  function print({ start, end }: Range): void {
    let at = start
    let index = firstNotBefore(outerFirst, (edit) => edit.start < start)
    for (; index < outerFirst.length && outerFirst[index].start < end; index++) {
      const edit = outerFirst[index]
      if (edit.start < at || edit.end > end || open.has(edit)) continue
      copy(at, edit.start)
      open.add(edit)
      for (const part of edit.parts) {
        if (typeof part === 'string') spans.push({ text: part, origin: edit.start, isCopy: false })
        else print(part)
      }
      open.delete(edit)
      at = edit.end
    }
    copy(at, end)
  }

  print({ start: 0, end: code.length })
  return spans
}

/** `appendix` follows the code on a line of its own, and has no origin. */
export function applyEdits(
  source: string,
  edits: Edit[],
  appendix: string,
): { code: string; mappings: string } {
  const spans = spansOf(source, edits)
  const code = spans.map(({ text }) => text).join('')
  const [starts, sourceStarts] = [lineStartsOf(code), lineStartsOf(source)]
  const writer = createMappingWriter(code.length)
  let [offset, line, sourceLine] = [0, 0, 0]
  for (const { text, origin, isCopy } of spans) {
    for (let at = 0; at < text.length; at = nextToken(text, at, text.length)) {
      const from = isCopy ? origin + at : origin
      line = lineAt(starts, offset + at, line)
      sourceLine = lineAt(sourceStarts, from, sourceLine)
      addSegment(writer, line, offset + at - starts[line], 0, sourceLine, from - sourceStarts[sourceLine], -1)
    }
    offset += text.length
  }
  return { code: appendix ? `${code}\n${appendix}` : code, mappings: finishMappings(writer) }
}
