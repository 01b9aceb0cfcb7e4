// Settles what a summary left open about effects:
//
//   icons.js: export const Add = make('add')        make.js: export const make = (name) => () => draw(name)
//
// The first has no effects if calling `make` has none, which the facts of make.js say. Some answers hold only while
// nobody can have given an object an accessor. They name that object, and shake.ts takes them back if it escapes.
import { makesPlainObject } from '../../base/known-packages.ts'
import { type Condition, hasAccessor, type Operand, type Path } from '../../compile/summary/facts.ts'
import { SymbolFlag } from '../../compile/summary/summary.ts'
import { bindPath } from './bind.ts'
import { factOf } from './facts.ts'
import { type Binding, flagsOf, type Link, type Node } from './nodes.ts'

/** The symbols that must not escape for conditions to hold. Nothing if they do not hold anyway. */
export type Verdict = number[] | undefined

export interface Judge {
  link: Link
  /** By function, question and which arguments are primitives. */
  calls: Map<string, Verdict>
}

/** The call in whose body the conditions stand. */
interface Frame {
  node: Node
  arePrimitive: boolean[]
  depth: number
}

const DEEPEST = 50

/** The declaration that a path leads to, if it leads to one. */
function declarationOf(link: Link, node: Node, path: Path): Binding | undefined {
  const { binding, rest } = bindPath(link, node, path)
  return binding === 'missing' || rest.length > 0 || binding.isDefaultOf ? undefined : binding
}

function isPrimitive({ link }: Judge, { node, arePrimitive }: Frame, operand: Operand): boolean {
  if (typeof operand === 'boolean') return operand
  if (typeof operand === 'number') return arePrimitive[operand] ?? true
  const binding = declarationOf(link, node, operand)
  return binding !== undefined && (flagsOf(link, binding.symbol) & SymbolFlag.Primitive) !== 0
}

/** Whether a property, and all that it may be inherited from, is free of accessors. */
function judgeProperty({ link }: Judge, start: Node, startPath: Path): Verdict {
  const assumed: number[] = []
  for (let [node, path] = [start, startPath]; assumed.length < DEEPEST;) {
    const { binding, rest } = bindPath(link, node, path)
    if (rest.length === 0) return assumed
    const isOfPrototype = rest.length === 2 && rest[0] === 'prototype'
    const key = rest.at(-1)!
    if (binding === 'missing' || !(flagsOf(link, binding.symbol) & SymbolFlag.Plain)) return undefined
    if ((rest.length > 1 && !isOfPrototype) || /^(?:__proto__|caller|arguments)$/.test(key)) return undefined
    node = link.owners[binding.symbol]
    const {
      own = [],
      ofPrototype = [],
      parent,
    } = factOf(node, 'accessors', binding.symbol - node.symbols) ?? {}
    if (hasAccessor(isOfPrototype ? ofPrototype : own, key)) return undefined
    assumed.push(binding.symbol)
    if (!parent) return assumed
    path = [...parent, ...rest]
  }
  return undefined
}

function judgeCall(
  judge: Judge,
  frame: Frame,
  question: 'calls' | 'makes',
  path: Path,
  args: Operand[],
): Verdict {
  const { link, calls } = judge
  const binding = declarationOf(link, frame.node, path)
  if (!binding) return undefined
  const node = link.owners[binding.symbol]
  if (binding.property !== undefined) return makesPlainObject(node.id, binding.property) ? [] : undefined
  if (question === 'calls' && flagsOf(link, binding.symbol) & SymbolFlag.NoSideEffects) return []
  if (binding.symbol >= node.extras || frame.depth > DEEPEST) return undefined
  const arePrimitive = args.map((arg) => isPrimitive(judge, frame, arg))
  const key = `${question} ${binding.symbol} ${arePrimitive.map(Number).join('')}`
  if (!calls.has(key)) {
    // A function that calls itself may never end.
    calls.set(key, undefined)
    const fact = factOf(node, 'functions', binding.symbol - node.symbols)
    const conditions = question === 'calls' ? fact?.conditions : fact?.makes
    calls.set(key, conditions && judgeAll(judge, { node, arePrimitive, depth: frame.depth + 1 }, conditions))
  }
  return calls.get(key)
}

function judgeOne(judge: Judge, frame: Frame, condition: Condition): Verdict {
  switch (condition[0]) {
    case 'primitive':
      return isPrimitive(judge, frame, condition[1]) ? [] : undefined
    case 'reads': {
      const { sideEffects, summary } = frame.node
      // In a module that claims no effects, reading from an import is none: `const version = all.version` in a barrel.
      const isExcused =
        frame.depth === 0 && !sideEffects && summary.symbolFlags[condition[1][0]] & SymbolFlag.Import
      return isExcused && condition[1].length === 2 ? [] : judgeProperty(judge, frame.node, condition[1])
    }
    case 'inherits':
      return judgeProperty(judge, frame.node, condition[1])
    default:
      return judgeCall(judge, frame, condition[0], condition[1], condition[2] ?? [])
  }
}

function judgeAll(judge: Judge, frame: Frame, conditions: Condition[]): Verdict {
  const assumed = new Set<number>()
  for (const condition of conditions) {
    const verdict = judgeOne(judge, frame, condition)
    if (!verdict) return undefined
    for (const symbol of verdict) assumed.add(symbol)
  }
  return [...assumed]
}

export function judgeStatement(judge: Judge, node: Node, statement: number): Verdict {
  return judgeAll(judge, { node, arePrimitive: [], depth: 0 }, factOf(node, 'conditions', statement)!)
}
