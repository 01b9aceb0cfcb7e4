/** A source map in its JSON form. Until output is written, `sources` holds ids: absolute paths. */
export interface SourceMap {
  version: number
  file?: string
  sources: string[]
  sourcesContent?: (string | null)[]
  names: string[]
  mappings: string
  ignoreList?: number[]
}

const ANY_LINE_BREAK = /\r\n?|[\n\u2028\u2029]/g

/** The offset at which each line starts, by JavaScript's idea of a line. */
export function lineStartsOf(text: string): number[] {
  const starts = [0]
  if (text.includes('\r') || text.includes('\u2028') || text.includes('\u2029')) {
    for (const match of text.matchAll(ANY_LINE_BREAK)) starts.push(match.index + match[0].length)
  } else {
    for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) starts.push(at + 1)
  }
  return starts
}

/** The line that holds `offset`. Lookups mostly move forward a little, so `hint` is tried first. */
export function lineAt(starts: number[], offset: number, hint = 0): number {
  if (starts[hint] <= offset) {
    if (hint + 1 === starts.length || offset < starts[hint + 1]) return hint
    if (hint + 2 === starts.length || offset < starts[hint + 2]) return hint + 1
  }
  let low = 0
  let high = starts.length - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (starts[middle] <= offset) low = middle
    else high = middle - 1
  }
  return low
}
