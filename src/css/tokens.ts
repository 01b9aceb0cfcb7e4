// The pieces of CSS inside which punctuation means nothing, as sources of regular expressions.
// Their loops are unrolled, so that a data URL of megabytes cannot overflow the matcher's stack.

export const ESCAPE = String.raw`\\(?:\r\n|[^])`
export const COMMENT = String.raw`/\*[^]*?(?:\*/|$)`

const quoted = (quote: string): string =>
  String.raw`${quote}[^${quote}\\\n]*(?:${ESCAPE}[^${quote}\\\n]*)*${quote}`
export const STRING = `(?:${quoted('"')}|${quoted("'")})`

export const UNQUOTED_URL = String.raw`(?<![\w-])url\((?!\s*["'])[^)\\]*(?:${ESCAPE}[^)\\]*)*\)`
export const OPAQUE = `${ESCAPE}|${COMMENT}|${STRING}|${UNQUOTED_URL}`

export const NAME_ESCAPE = String.raw`\\(?:[\da-fA-F]{1,6}\s?|[^])`
export const NAME = String.raw`(?:[\w\u0080-\uffff-]|${NAME_ESCAPE})+`

const OPAQUE_TOKEN = new RegExp(OPAQUE, 'gi')
const BRACKET_OR_COMMA = new RegExp(String.raw`${OPAQUE}|[()[\],]`, 'gi')

export function unescapeCss(text: string): string {
  return text.replace(/\\(?:([\da-f]{1,6})\s?|\r?\n|([^]))/gi, (_, hex?: string, char?: string) => {
    if (hex === undefined) return char ?? ''
    const point = parseInt(hex, 16)
    return point === 0 || point > 0x10ffff ? '\ufffd' : String.fromCodePoint(point)
  })
}

/** The value of a string token. */
export function unquote(token: string): string {
  return unescapeCss(token.slice(1, -1))
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&').replace(/[\n\r\f]/g, hexEscape)}"`
}

export function escapeName(name: string): string {
  return name.replace(/[^\w\u0080-\uffff-]/g, '\\$&').replace(/(?<=^-?)\d/, hexEscape)
}

function hexEscape(char: string): string {
  return `\\${char.charCodeAt(0).toString(16)} `
}

/** The text with spaces where its comments were, so that offsets into it still hold. */
export function blankComments(text: string): string {
  if (!text.includes('/*')) return text
  return text.replace(OPAQUE_TOKEN, (token) => (token[0] === '/' ? ' '.repeat(token.length) : token))
}

/** The comments that must stay in the output. */
export function licenceComments(code: string): string[] {
  if (!/\/\*!|@license|@preserve/.test(code)) return []
  return (code.match(OPAQUE_TOKEN) ?? []).filter((token) =>
    /^\/\*(?:!|[^]*@(?:license|preserve)\b)/.test(token),
  )
}

/** The offset of the bracket that closes the one at `open`, or the text's length. */
export function closingBracket(text: string, open: number): number {
  let depth = 0
  BRACKET_OR_COMMA.lastIndex = open
  for (let match; (match = BRACKET_OR_COMMA.exec(text));) {
    depth += depthChange(match[0])
    if (depth === 0) break
  }
  const end = BRACKET_OR_COMMA.lastIndex
  BRACKET_OR_COMMA.lastIndex = 0
  return end === 0 ? text.length : end - 1
}

/** Splits at the commas that are outside all brackets. Joining the parts gives the text again. */
export function splitList(text: string): string[] {
  const parts: string[] = []
  let depth = 0
  let start = 0
  for (const { 0: token, index } of text.matchAll(BRACKET_OR_COMMA)) {
    depth += depthChange(token)
    if (token !== ',' || depth > 0) continue
    parts.push(text.slice(start, index))
    start = index + 1
  }
  return [...parts, text.slice(start)]
}

function depthChange(token: string): number {
  if (token === '(' || token === '[') return 1
  return token === ')' || token === ']' ? -1 : 0
}
