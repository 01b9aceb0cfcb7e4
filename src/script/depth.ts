// OXC recurses on the native stack, and a deep enough AST kills the process. This finds an upper
// bound on the depth without parsing: at each level of brackets, the operators since the last `,` or `;`.

const BRACKET = 16
/** `a ? b : c ? d : e`, `a = b = c`, `!!a` and `else if` recurse in the parser; `a + b + c` only after it. */
const RECURSIVE = 4

/** Allows 1,500 nested brackets, or a chain of 24,000 operators. */
export const DEPTH_LIMIT = 24_000
/** Past this a module needs the large stack of a worker on Node, or that of the main thread on Bun. */
export const DEEP = 2_500

export interface Depth {
  score: number
  /** Where the score was reached. */
  offset: number
}

const Char = {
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
}
const KINDS = new Uint8Array(128)
for (const [kind, chars] of [
  [Char.Word, /[\w$]/],
  [Char.Space, /\s/],
  [Char.Open, /[([{]/],
  [Char.Close, /[)\]}]/],
  [Char.End, /[,;]/],
  [Char.Chain, /[-+*%&|^.<>]/],
  [Char.Recursive, /[?=!~]/],
  [Char.Quote, /["']/],
  [Char.Slash, /\//],
  [Char.Template, /`/],
] as const) {
  for (let char = 0; char < 128; char++) if (chars.test(String.fromCharCode(char))) KINDS[char] = kind
}

const STRING = /"(?:[^"\\\n]+|\\[^])*"?|'(?:[^'\\\n]+|\\[^])*'?/y
const REGEXP = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//y
const TEMPLATE_STOP = /\\[^]|`|\$\{/g
const PREFIX_WORD = /(?:else|new|typeof|void|await|yield|delete|do|if|while|for)\b/y
const STATEMENT_WORD = /(?:const|let|var|function|class|export|import|case|return)\b/y
const CONTINUATION = /\s*else\b/y

function endOf(pattern: RegExp, code: string, at: number): number {
  pattern.lastIndex = at
  try {
    return pattern.test(code) ? pattern.lastIndex : at
  } catch {
    // A string with millions of escapes overflows the regular expression's own stack.
    return endOfText(code, '\n', at)
  }
}

function endOfText(code: string, text: string, from: number): number {
  const at = code.indexOf(text, from)
  return at === -1 ? code.length : at + text.length
}

/** The end of a template's text: after its closing backtick, or after a `${`. */
function endOfTemplateText(code: string, from: number): number {
  TEMPLATE_STOP.lastIndex = from
  for (let stop; (stop = TEMPLATE_STOP.exec(code));) if (stop[0][0] !== '\\') return TEMPLATE_STOP.lastIndex
  return code.length
}

function kindAt(code: string, at: number): number {
  const char = code.charCodeAt(at)
  return char < 128 ? KINDS[char] : Char.Word
}

export function measureDepth(code: string): Depth {
  const deepest = { score: 0, offset: 0 }
  /** The score where each open bracket started; negative for the `${` of a template. */
  const open: number[] = []
  let floor = 0
  let score = 0
  let previous = Char.End
  for (let at = 0; at < code.length && deepest.score <= DEPTH_LIMIT;) {
    const start = at++
    let kind = kindAt(code, start)
    if (kind === Char.Space) continue
    if (kind === Char.Word) {
      while (at < code.length && kindAt(code, at) === Char.Word) at++
      // Without semicolons, a word after a complete operand starts a new statement, or a member of a class.
      const followsOperand = previous === Char.Word || previous === Char.Close || previous === Char.Quote
      if (score > floor + BRACKET || code.charCodeAt(at) === 32) {
        if (endOf(PREFIX_WORD, code, start) === at) {
          const isNewStatement =
            followsOperand && code[start] !== 'e' && code[start - 1] !== ')' && startsLine(code, start)
          score = isNewStatement ? floor : score + (code[start] === 'i' ? 1 : RECURSIVE)
          kind = Char.Recursive
        } else if (followsOperand && (endOf(STATEMENT_WORD, code, start) === at || startsLine(code, start)))
          score = floor
      }
    } else if (kind === Char.Open) {
      open.push(floor, score)
      floor = score += BRACKET
    } else if (kind === Char.Close || kind === Char.Template) {
      let isInTemplate = kind === Char.Template
      if (kind === Char.Close && open.length > 0) {
        const outer = open.pop()!
        floor = open.pop()!
        isInTemplate = outer < 0
        score = isInTemplate ? ~outer : outer + 1
      }
      if (isInTemplate) {
        at = endOfTemplateText(code, at)
        kind = code[at - 1] === '{' ? Char.Open : Char.Quote
        if (kind === Char.Open) {
          open.push(floor, ~score)
          floor = score += BRACKET
        }
      }
    } else if (kind === Char.End) {
      if (endOf(CONTINUATION, code, at) === at) score = floor
    } else if (kind === Char.Quote) at = endOf(STRING, code, start)
    else if (kind === Char.Slash && (code[at] === '/' || code[at] === '*')) {
      at = endOfText(code, code[at] === '/' ? '\n' : '*/', at + 1)
      continue
    } else if (
      kind === Char.Slash &&
      previous !== Char.Word &&
      previous !== Char.Close &&
      code[start - 1] !== '<'
    ) {
      at = Math.max(at, endOf(REGEXP, code, start))
      kind = Char.Quote
    } else if (kind === Char.Recursive) {
      // `===` and `!==` are single operators that lean left.
      const isEquality = code[at] === '='
      if (isEquality) at += code[at + 1] === '=' ? 2 : 1
      score += isEquality ? 1 : RECURSIVE
    } else if (code[at] !== code[start] || kind === Char.Other) {
      score +=
        previous === Char.Word ||
        previous === Char.Close ||
        previous === Char.Quote ||
        code[start - 1] === code[start]
          ? 1
          : RECURSIVE
    }
    previous = kind
    if (score > deepest.score) Object.assign(deepest, { score, offset: start })
  }
  return deepest
}

function startsLine(code: string, at: number): boolean {
  let before = at - 1
  while (code[before] === ' ' || code[before] === '\t') before--
  return code[before] === '\n'
}
