// Just enough of JavaScript's tokens to skim code without parsing it.

export const Char = {
  Other: 0,
  Word: 1,
  Space: 2,
  Open: 3,
  Close: 4,
  End: 5,
  Chain: 6,
  Recursive: 7,
  Quote: 8,
  Slash: 9,
  Template: 10,
} as const

const PATTERNS: [kind: number, chars: RegExp][] = [
  [Char.Word, /[\w$]/],
  [Char.Space, /\s/],
  [Char.Open, /[([{]/],
  [Char.Close, /[)\]}]/],
  [Char.End, /[,;]/],
  [Char.Chain, /[-+*%&|^.<>:]/],
  [Char.Recursive, /[?=!~]/],
  [Char.Quote, /["']/],
  [Char.Slash, /\//],
  [Char.Template, /`/],
]
const KINDS = Uint8Array.from(
  { length: 128 },
  (_, char) => PATTERNS.find(([, chars]) => chars.test(String.fromCharCode(char)))?.[0] ?? Char.Other,
)

export const STRING = /"(?:[^"\\\n]+|\\[^])*"?|'(?:[^'\\\n]+|\\[^])*'?/y
export const REGEXP = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//y
const TEMPLATE_STOP = /\\[^]|`|\$\{/g

export function kindAt(code: string, at: number): number {
  const char = code.charCodeAt(at)
  return char < 128 ? KINDS[char] : Char.Word
}

/** The offset after the next `text`, or the end. */
export function endOfText(code: string, text: string, from: number): number {
  const at = code.indexOf(text, from)
  return at === -1 ? code.length : at + text.length
}

/** Where a sticky pattern's match at `at` ends; `at` if there is none. */
export function endOf(pattern: RegExp, code: string, at: number): number {
  pattern.lastIndex = at
  try {
    return pattern.test(code) ? pattern.lastIndex : at
  } catch {
    // A string with millions of escapes overflows the regular expression's own stack.
    return endOfText(code, '\n', at)
  }
}

/** The end of a template's text: after its closing backtick, or after a `${`. */
export function endOfTemplateText(code: string, from: number): number {
  TEMPLATE_STOP.lastIndex = from
  for (let stop; (stop = TEMPLATE_STOP.exec(code));) if (stop[0][0] !== '\\') return TEMPLATE_STOP.lastIndex
  return code.length
}

export function startsLine(code: string, at: number): boolean {
  let before = at - 1
  while (code[before] === ' ' || code[before] === '\t') before--
  return code[before] === '\n'
}
