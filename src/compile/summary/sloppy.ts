// Output is always strict code. These rewrite what only sloppy CommonJS may do, or name the place.
import type { Node } from 'oxc-parser'
import { type Body, declareInner, isUndeclared, markGlobal } from './scopes.ts'
import { type Name, nameOf, type Range, replaceRange, report, type Walk } from './walk-state.ts'

const STRICT_WORDS = new Set(
  'await implements interface let package private protected public static yield'.split(' '),
)

const ANONYMOUS_HEAD = /function\s*\(/y

/** Another name for an identifier that strict code reserves. */
export function strictNameOf(text: string): string | undefined {
  return STRICT_WORDS.has(text) ? `${text}$sloppy` : undefined
}

/** Polyfills declare a `globalThis` of their own. */
export function globalObjectOf(walk: Walk): string {
  const text = isUndeclared(walk, 'globalThis') ? 'globalThis' : 'self'
  markGlobal(walk, nameOf(walk, text))
  return text
}

export function rewriteOctal(walk: Walk, node: Node & { type: 'Literal' }): void {
  const { value, raw } = node
  if (
    typeof value === 'number' ? /^0\d/.test(raw!) : typeof value === 'string' && /\\(?:[1-9]|0\d)/.test(raw!)
  ) {
    walk.needsCommonJs = true
    replaceRange(walk, node.start, node.end, typeof value === 'number' ? `(${value})` : JSON.stringify(value))
  }
}

export function rewriteDelete(walk: Walk, node: Range, text: string): void {
  walk.needsCommonJs = true
  replaceRange(
    walk,
    node.start,
    node.end,
    isUndeclared(walk, text) ? `delete ${globalObjectOf(walk)}.${text}` : ' false',
  )
}

/** Of parameters with one name the last counts, so the others get a name that nothing uses. */
export function rewriteRepeatedParameter(walk: Walk, params: Node[], index: number): boolean {
  const param = params[index]
  const isRepeat = (other: Node, at: number): boolean =>
    at > index && other.type === 'Identifier' && param.type === 'Identifier' && other.name === param.name
  if (!params.some(isRepeat)) return false
  replaceRange(walk, param.start, param.end, `unused$${index}`)
  return true
}

/** Gives `arguments.callee` the function's name, and the function a name if it has none. Says whether it could. */
export function rewriteCallee(walk: Walk, node: Range): boolean {
  const { callee, summary } = walk
  if (callee && !callee.id) {
    ANONYMOUS_HEAD.lastIndex = callee.start
    // A method has no place for a name.
    if (ANONYMOUS_HEAD.test(summary.code)) {
      const end = ANONYMOUS_HEAD.lastIndex
      replaceRange(walk, end - 1, end, ' callee$(')
      replaceRange(walk, node.start, node.end, 'callee$')
      return (walk.needsCommonJs = true)
    }
  } else if (callee?.id && nameOf(walk, callee.id.name).depth === 1) {
    replaceRange(walk, node.start, node.end, strictNameOf(callee.id.name) ?? callee.id.name)
    return (walk.needsCommonJs = true)
  }
  report(walk, node, {
    severity: 'warning',
    code: 'sloppy-syntax',
    message: '"arguments.callee" throws in a bundle, which is strict code',
    note: 'Give the function a name that nothing around it or in it has, and use that.',
  })
  return false
}

export function refuseSloppy(walk: Walk, node: Range, what: string): void {
  report(walk, node, {
    severity: 'error',
    code: 'sloppy-syntax',
    message: `${what} is not allowed in a bundle, which is strict code`,
    note: 'Rewrite it, or load this file with a <script> tag and list it under "external".',
  })
}

/** In sloppy code a function in a block is also a variable of the function around it. */
export function declareLeakedFunction(walk: Walk, text: string, scopeStart: number, leaked: Name[]): void {
  const name = nameOf(walk, text)
  if (name.leaked || strictNameOf(text)) return
  const isDeclared = walk.declared.includes(name, scopeStart)
  if (!isDeclared) declareInner(walk, text)
  name.leaked = {
    depth: name.depth,
    functionDepth: walk.functionDepth,
    isDeclared,
    isUsedOutside: false,
    ends: [],
  }
  leaked.push(name)
}

/** Gives each such function that is used outside its block to the variable, through a setter at `offset`. */
export function rewriteLeakedFunctions(walk: Walk, leaked: Name[], offset: number): void {
  for (const name of leaked) {
    const { text, leaked: found } = name
    name.leaked = undefined
    if (!found?.isUsedOutside) continue
    const variable = found.isDeclared ? '' : `${text}, `
    replaceRange(walk, offset, offset, `var ${variable}${text}$set = (value$) => ${text} = value$;`)
    for (const end of found.ends) replaceRange(walk, end, end, `${text}$set(${text});`)
  }
}

export function isStrict(body: Body): boolean {
  for (const statement of body) {
    if (!('directive' in statement) || typeof statement.directive !== 'string') return false
    if (statement.directive === 'use strict') return true
  }
  return false
}

export function visitLabel(walk: Walk, label: (Node & { type: 'Identifier' }) | null): void {
  const strictName = label && strictNameOf(label.name)
  if (strictName) replaceRange(walk, label.start, label.end, strictName)
}
