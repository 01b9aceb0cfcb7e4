// OXC recurses on the native stack, and a deep enough AST kills the process. This estimates the depth
// without parsing: at each level of brackets, it adds up the operators since the last `,` or `;`.
import type { ScriptLoader } from '../pipeline/source.ts'
import {
  Char,
  endOf,
  endOfTemplateText,
  endOfText,
  kindAt,
  REGEXP,
  startsLine,
  STRING,
} from './characters.ts'

const BRACKET = 16
/** `a ? b : c ? d : e`, `a = b = c`, `!!a` and `else if` recurse in the parser; `a + b + c` only after it. */
const RECURSIVE = 4
const CHAINED = 1

/** Allows 1,500 nested brackets, or a chain of 24,000 operators. */
export const DEPTH_LIMIT = 24_000
/** Past this a module needs the large stack of a worker on Node, or that of the main thread on Bun. */
export const DEEP = 2_500

export interface Depth {
  score: number
  /** Where the score was reached. */
  offset: number
}

/** One level of brackets. */
interface Level {
  /** The score at its start, and that with the JSX elements and type arguments that are open in it. */
  base: number
  floor: number
  score: number
  /** What its closing bracket ends. */
  ends: 'operand' | 'head' | 'template'
}

interface Scan extends Level {
  code: string
  loader: ScriptLoader
  at: number
  outer: Level[]
  afterOperand: boolean
  /** Just after `if`, `for` or `while`, whose parentheses do not end a statement. */
  beforeHead: boolean
}

const KEYWORD =
  /(?:(if|for|while|with)|(else|do|new|typeof|void|await|yield|delete|keyof|readonly|extends)|(in|instanceof|as|satisfies)|const|let|var|function|class|export|import|case|return|type|interface)(?![\w$])/y
const ELSE = /\s*else\b/y

function enter(scan: Scan, ends: Level['ends']): void {
  scan.outer.push({ base: scan.base, floor: scan.floor, score: scan.score, ends: scan.ends })
  scan.base = scan.floor = scan.score += BRACKET
  scan.ends = ends
  scan.afterOperand = false
}

function scanTemplateText(scan: Scan): void {
  scan.at = endOfTemplateText(scan.code, scan.at)
  if (scan.code[scan.at - 1] === '{') enter(scan, 'template')
  else scan.afterOperand = true
}

function leave(scan: Scan): void {
  const { ends } = scan
  const outer = scan.outer.pop()
  if (!outer) return
  scan.base = outer.base
  scan.floor = outer.floor
  scan.score = outer.score + (ends === 'template' ? 0 : CHAINED)
  scan.ends = outer.ends
  scan.afterOperand = ends === 'operand'
  if (ends === 'template') scanTemplateText(scan)
}

function scanWord(scan: Scan, start: number): void {
  const { code, afterOperand } = scan
  while (scan.at < code.length && kindAt(code, scan.at) === Char.Word) scan.at++
  const next = kindAt(code, scan.at)
  KEYWORD.lastIndex = start
  const keyword = next !== Char.Chain && next !== Char.End && next !== Char.Close ? KEYWORD.exec(code) : null
  const [, head, prefix, infix] = keyword ?? []
  scan.afterOperand = !keyword
  scan.beforeHead = head !== undefined
  // Without semicolons, a word after a complete operand starts a new statement, or a member of a class.
  const isDeclaration = keyword !== null && !head && !prefix && !infix
  if (afterOperand && !infix && prefix !== 'else' && (isDeclaration || head || startsLine(code, start))) {
    scan.score = isDeclaration ? (scan.floor = scan.base) : scan.floor
  }
  scan.score += prefix ? RECURSIVE : infix ? CHAINED : head ? RECURSIVE - CHAINED : 0
}

/** JSX elements and type arguments nest without brackets, and may hold commas. */
function scanAngle(scan: Scan, start: number): void {
  const { code, loader } = scan
  const closes =
    loader === 'ts' ? code[start] === '>' : code.startsWith('</', start) || code.startsWith('/>', start)
  if (closes) scan.score = scan.floor = Math.max(scan.base, scan.floor - BRACKET)
  else if (code[start] === '<' && (kindAt(code, scan.at) === Char.Word || code[scan.at] === '>'))
    scan.score = scan.floor += BRACKET
}

function scanOperator(scan: Scan, start: number, kind: number): void {
  const { code, afterOperand } = scan
  const isDoubled = code[scan.at] === code[start] && code[start] !== '!' && code[start] !== '~'
  const isEquality = kind === Char.Recursive && code[scan.at] === '='
  if (isEquality) scan.at += code[scan.at + 1] === '=' ? 2 : 1
  else if (isDoubled && code[start] !== '>') scan.at++
  const leansLeft =
    afterOperand &&
    (kind !== Char.Recursive || isEquality || isDoubled) &&
    !(isDoubled && code[start] === '*')
  scan.score += leansLeft ? CHAINED : RECURSIVE
  scan.afterOperand = afterOperand && isDoubled && (code[start] === '+' || code[start] === '-')
  if (scan.loader !== 'js') scanAngle(scan, start)
}

function scanSlash(scan: Scan, start: number): void {
  const { code, at } = scan
  if (code[at] === '/' || code[at] === '*') {
    scan.at = endOfText(code, code[at] === '/' ? '\n' : '*/', at + 1)
    return
  }
  const isTag = scan.loader !== 'js' && (code[start - 1] === '<' || code[at] === '>')
  const end = scan.afterOperand || isTag ? start : endOf(REGEXP, code, start)
  if (end === start) return scanOperator(scan, start, Char.Slash)
  scan.at = end
  scan.afterOperand = true
}

function scanToken(scan: Scan, start: number, kind: number): void {
  const { code, beforeHead } = scan
  scan.beforeHead = false
  switch (kind) {
    case Char.Word:
      return scanWord(scan, start)
    case Char.Open:
      return enter(scan, beforeHead ? 'head' : 'operand')
    case Char.Close:
      return leave(scan)
    case Char.End:
      if (code[start] === ';' && code[scan.at] === '\n') scan.floor = scan.base
      if (code[start] === ',' || endOf(ELSE, code, scan.at) === scan.at) scan.score = scan.floor
      scan.afterOperand = false
      return
    case Char.Quote:
      scan.at = endOf(STRING, code, start)
      scan.afterOperand = true
      return
    case Char.Template:
      scan.score += CHAINED
      return scanTemplateText(scan)
    case Char.Slash:
      return scanSlash(scan, start)
    default:
      return scanOperator(scan, start, kind)
  }
}

export function measureDepth(code: string, loader: ScriptLoader): Depth {
  const scan: Scan = {
    base: 0,
    floor: 0,
    score: 0,
    ends: 'operand',
    code,
    loader,
    at: 0,
    outer: [],
    afterOperand: false,
    beforeHead: false,
  }
  const deepest = { score: 0, offset: 0 }
  while (scan.at < code.length && deepest.score <= DEPTH_LIMIT) {
    const start = scan.at++
    const kind = kindAt(code, start)
    if (kind === Char.Space) continue
    scanToken(scan, start, kind)
    if (scan.score <= deepest.score) continue
    deepest.score = scan.score
    deepest.offset = start
  }
  return deepest
}
