// What the names in judged code hold: its own variables, the module's symbols, and globals.
import type { Node } from 'oxc-parser'
import { constantOf } from '../constants.ts'
import { UNKNOWN } from '../defines.ts'
import type { Path } from '../facts.ts'
import { closeScope, type Declare, declareInner, isUndeclared } from '../scopes.ts'
import { importOf, SymbolFlag } from '../summary.ts'
import { PRIMITIVE_GLOBALS, STANDARD_OBJECTS, STANDARD_VALUES } from './known-globals.ts'
import {
  type Analysis,
  eitherOf,
  NOBODY,
  own,
  PRIMITIVE,
  type Result,
  SOMETHING,
  UNDEFINED,
  type Value,
} from './values.ts'

type Identifier = Node & { type: 'Identifier' }

/** What lowering makes of `static x = 1`. It defines a property, and runs no setter. */
const FIELD_HELPER = '@oxc-project/runtime/helpers/defineProperty'

export function isFieldHelper({ walk: { summary } }: Analysis, path: Path): boolean {
  const binding = path.length === 1 ? importOf(summary, path[0]) : undefined
  return binding !== undefined && summary.records[binding.record].specifier === FIELD_HELPER
}

function isReassigned({ walk }: Analysis, symbol: number): boolean {
  return (walk.summary.symbolFlags[symbol] & SymbolFlag.Reassigned) !== 0
}

function readSymbol(analysis: Analysis, symbol: number): Value {
  const value = analysis.symbols[symbol]
  if (!isReassigned(analysis, symbol)) return value ?? { kind: 'named', path: [symbol] }
  return (symbol === analysis.owner && value) || SOMETHING
}

export function readName(analysis: Analysis, node: Identifier, mayBeMissing: boolean): Result {
  const text = node.name
  const name = analysis.walk.names.get(text)
  if (name && name.depth > 0) return analysis.locals.get(text) ?? SOMETHING
  if (name && name.symbol >= 0) return readSymbol(analysis, name.symbol)
  const constant = constantOf(analysis.walk, node)
  if (constant !== UNKNOWN) return constant === undefined ? UNDEFINED : { kind: 'primitive', constant }
  if (PRIMITIVE_GLOBALS.has(text)) return PRIMITIVE
  if (STANDARD_OBJECTS.has(text) || STANDARD_VALUES.has(text)) return { kind: 'standard', name: text }
  analysis.readsState = true
  return mayBeMissing || analysis.guarded.includes(text) ? SOMETHING : undefined
}

/** Takes as the owner the symbol that `a` stands for in `a = …` or `a.b.c = …`. Says whether that is allowed. */
export function ownRootOf(analysis: Analysis, target: Node): boolean {
  let root = target
  while (root.type === 'MemberExpression') root = root.object
  if (root.type !== 'Identifier') return root.type === 'ThisExpression'
  const name = analysis.walk.names.get(root.name)
  if (!name || name.depth > 0) return name !== undefined
  const { symbol } = name
  const value = analysis.symbols[symbol]
  // Without a value it is a global, an import, or not yet declared.
  if (symbol < 0 || !value) return false
  if (root === target) return own(analysis, symbol)
  return (
    value.kind === 'made' &&
    own(analysis, isReassigned(analysis, symbol) ? symbol : (value.of ?? value).owner)
  )
}

export function assignTo(analysis: Analysis, text: string, value: Value): void {
  const { depth, symbol } = analysis.walk.names.get(text)!
  if (depth > 0) return void analysis.locals.set(text, eitherOf(analysis.locals.get(text), value))
  if (value.kind === 'made' && (value.of ?? value).owner === NOBODY) (value.of ?? value).owner = symbol
  analysis.symbols[symbol] = eitherOf(analysis.symbols[symbol], value)
}

/** Runs `judge` in a scope of its own, in which it can declare names. */
export function inScope(analysis: Analysis, judge: (declare: Declare) => boolean): boolean {
  const { walk, locals } = analysis
  const scope = walk.declared.length
  const hidden: [string, Value | undefined][] = []
  const isPure = judge((_, text) => {
    declareInner(walk, text)
    hidden.push([text, locals.get(text)])
    locals.set(text, undefined)
  })
  for (const [text, value] of hidden.reverse()) locals.set(text, value)
  closeScope(walk, scope)
  return isPure
}

/** The global that `test` shows to exist when it is `truth`, as `typeof window !== 'undefined'` does. */
export function guardOf({ walk }: Analysis, test: Node, truth: boolean): string {
  if (
    test.type !== 'BinaryExpression' ||
    test.left.type !== 'UnaryExpression' ||
    test.left.operator !== 'typeof'
  )
    return ''
  const type = constantOf(walk, test.right)
  const { argument } = test.left
  if (typeof type !== 'string' || !/^[=!]==?$/.test(test.operator) || argument.type !== 'Identifier')
    return ''
  const isThatType = (test.operator[0] === '=') === truth
  return isThatType === (type !== 'undefined') && isUndeclared(walk, argument.name) ? argument.name : ''
}
