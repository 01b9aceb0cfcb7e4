// Tells which values Lightning CSS may rewrite. The numbers are reports in parcel-bundler/lightningcss.
import {
  closingBracket,
  COMMENT,
  NAME,
  NAME_ESCAPE,
  OPAQUE,
  splitList,
  STRING,
  UNQUOTED_URL,
} from '../tokens.ts'
import type { Seals } from './seals.ts'

const SPACE = String.raw`[ \t\r\n\f]`
const SPACING = new RegExp(`${NAME_ESCAPE}|${STRING}|${UNQUOTED_URL}|((?:${SPACE}+|${COMMENT})+)`, 'gi')
const TOKEN = new RegExp(
  String.raw`${STRING}|${UNQUOTED_URL}|(?<number>[+-]?\d*\.?\d+)(?<exponent>e[+-]?\d+)?(?:%|[a-z]+)?|#?(?<name>${NAME})(?<call>\()?`,
  'gi',
)
const DELIMITER = new RegExp(String.raw`${OPAQUE}|["'()[\]{}]`, 'gi')

/**
 * It works these out to six digits (#949, #12), unwraps results that only `calc()` may have, such as a
 * negative width (#1000), and aborts the process on some (#1093).
 */
const MATH =
  /^(?:-\w+-)?(?:calc|calc-size|min|max|clamp|round|mod|rem|abs|sign|a?sin|a?cos|a?tan2?|pow|sqrt|hypot|log|exp|if)$/i
const COLOR = /^(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch)|color|color-mix)$/i
const WIDE_COLOR = /^(?:(?:ok)?l(?:ab|ch)|color)$/i
/** `currentcolor` and the system colours. Beside a colour that needs a fallback, they abort it, as in #685. */
const RUNTIME_COLOR =
  /^(?:currentcolor|accentcolor|(?:in)?active|appworkspace|background|button|canvas|caption|field|graytext|highlight|info|linktext|mark|menu|scrollbar|selecteditem|threed|visitedtext|window)/i
const TIMING_KEYWORD =
  /^(?:none|auto|infinite|linear|ease(?:-in)?(?:-out)?|step-(?:start|end)|normal|reverse|alternate(?:-reverse)?|forwards|backwards|both|running|paused)$/i
const MAX_DIGITS = 6

/** Properties whose values it misprints. They still get prefixes. */
const MISPRINTED = new Set([
  // It takes `exit 0% exit 100%` for `exit 0` (#1283).
  'animation-range',
  'animation-range-start',
  'animation-range-end',
  // It prints `none` as nothing (#1146).
  'border-image',
  'mask-border',
  // It takes `start auto` for `start` (#1182).
  'place-self',
  // It leaves out a colour that has no style beside it.
  'text-emphasis',
  '-webkit-text-emphasis',
  // It adds and drops names, which then no longer pair up with their durations.
  'transition-property',
])

/** The text on one line, without comments, and with as few spaces as `minify` asks for. */
export function squeeze(text: string, minify: boolean): string {
  return text.replace(SPACING, (token: string, spacing: string | undefined, at: number) => {
    if (spacing === undefined) return token.replace(/\\\r?\n/g, '').replace(/\r?\n/g, ' ')
    const before = text[at - 1]
    const after = text[at + token.length]
    if (before === undefined || after === undefined) return ''
    // Old browsers need the space in `var(--a, )`.
    if (before === ',' && after === ')') return ' '
    const isNeedless = minify
      ? '(,{;'.includes(before) || '),{};'.includes(after)
      : before === '(' || after === ')'
    if (isNeedless && text[at - 2] !== '\\') return ''
    // A comment parts two tokens without being a space, which in a selector would be a combinator.
    return /^\s|\s$/.test(token) ? ' ' : '/**/'
  })
}

/** Whether all its strings and brackets are closed, so that it can be moved about. */
export function isWellFormed(text: string): boolean {
  const closers: string[] = []
  for (const token of text.match(DELIMITER) ?? []) {
    if (token.length > 1) continue
    const opened = '([{'.indexOf(token)
    if (opened !== -1) closers.push(')]}'[opened])
    else if (closers.pop() !== token) return false
  }
  return closers.length === 0
}

export function hasWideColor(value: string): boolean {
  return [...value.matchAll(TOKEN)].some(({ groups }) => groups!.call && WIDE_COLOR.test(groups!.name))
}

/** The value with a seal for each part that must stay as it was written. */
export function protectValue(property: string, value: string, seals: Seals): string {
  if (isMisprinted(property.toLowerCase(), value)) return seals.seal('value', value)
  let text = ''
  let copied = 0
  let colorEnd = 0
  for (const { 0: token, index, groups } of value.matchAll(TOKEN)) {
    if (index < copied) continue
    const { number, exponent, name, call } = groups!
    const end = call ? closingBracket(value, index + name.length) + 1 : index + token.length
    let isFragile: boolean
    if (call) isFragile = isFragileCall(name, value.slice(index + token.length, end - 1))
    // It rounds to six digits (#949), which only a colour can bear.
    else if (number) isFragile = Boolean(exponent) || (index >= colorEnd && digitsOf(number) > MAX_DIGITS)
    else isFragile = RUNTIME_COLOR.test(token) && needsFallback(value)
    if (call && COLOR.test(name)) colorEnd = Math.max(colorEnd, end)
    if (!isFragile) continue
    text += value.slice(copied, index) + seals.seal('value', value.slice(index, end))
    copied = end
  }
  // A shadow with no colour is `currentcolor` too. With a seal in it, the list is only tokens.
  const hasShadows = /(?:shadow|filter)$/i.test(property) && needsFallback(value)
  return text + value.slice(copied) + (hasShadows ? seals.seal('value', '') : '')
}

function needsFallback(value: string): boolean {
  return hasWideColor(value) || /color-mix\(/i.test(value)
}

function isFragileCall(name: string, inside: string): boolean {
  if (MATH.test(name) || /^light-dark$/i.test(name)) return true
  // It turns a missing channel into 0, and gives the channels of a relative colour the wrong scale.
  if (COLOR.test(name)) return /^from\b|(?<![\w-])none\b/i.test(inside)
  if (!/gradient$/i.test(name)) return false
  // It turns an upward gradient round, which spoils hard stops such as `red 50%, blue 0%`. And once it has
  // made a mixed colour a plain one, browsers blend the gradient in another colour space.
  return /^(?:to top|0(?:deg|turn|g?rad)?) ?,|color-mix\(/i.test(inside)
}

function digitsOf(number: string): number {
  return number.replace(/\D/g, '').replace(/^0+/, '').length
}

function isMisprinted(property: string, value: string): boolean {
  switch (property) {
    // Of an animation with no name, it leaves only `none` (#337, #1095).
    case 'animation':
      return !splitList(value).every(nameIn)
    // It drops a repeated name, though the last transition counts and `monospace, monospace` sets a font size.
    case 'transition':
      return hasRepeats(splitList(value).map((layer) => nameIn(layer)?.replace(/^-\w+-/, '') ?? 'all'))
    case 'font':
    case 'font-family':
      return hasRepeats(splitList(value).map((family) => family.trim().split(' ').at(-1)!))
    // It leaves out a style or a colour that has no line beside it, and divides by a percentage, also by 0.
    case 'text-decoration':
      return !/^(?:none|underline|overline|line-through)$/i.test(value)
    case 'text-decoration-thickness':
      return value.endsWith('%')
    // It takes the depth for an offset.
    case 'transform-origin':
      return value.split(' ').length > 2
    default:
      return MISPRINTED.has(property)
  }
}

function hasRepeats(names: string[]): boolean {
  return new Set(names).size < names.length
}

/** The keyframes or the property that one animation or transition names. */
function nameIn(layer: string): string | undefined {
  return [...layer.replace(/\(.*\)/, '(').matchAll(TOKEN)].find(
    ({ groups }) => groups!.name && !groups!.call && !TIMING_KEYWORD.test(groups!.name),
  )?.[0]
}
