// What is known of a value while code is judged for effects, and what reading and writing its properties takes.
//
//   class A {}
//   A.x = 1
//
// The assignment has an effect, but only on what is reached through `A`, its owner. If nothing live mentions
// `A`, nobody can see the effect, and nobody can have given `A` a setter. So it lives only if `A` does.
import { type Constant, UNKNOWN } from '../defines.ts'
import { type Accessors, ANY_KEY, type Condition, hasAccessor, type Operand, type Path } from '../facts.ts'
import type { Walk } from '../walk-state.ts'
import { PROTOTYPE_GETTERS, READ_ONLY_ON_FUNCTIONS, STANDARD_OBJECTS } from './known-globals.ts'

/** An object, a function or a class of this module's making. */
export interface Made {
  kind: 'made'
  /** The top-level symbol through which alone it is reached, or NOBODY while the code being judged holds it. */
  owner: number
  form: 'object' | 'array' | 'arrow' | 'function' | 'class' | 'result'
  accessors: Accessors
  /** For a prototype: whose it is. */
  of?: Made
  /** What has been assigned to its properties. Unset where others may be anything. */
  properties?: Map<string, Value>
  /** What its literal holds. */
  elements?: Value[]
  /** Where the linker finds it. */
  path?: Path
  /** For a call's result: the condition on which it is new at all. */
  isNewIf?: Condition
}

export type Value =
  | Made
  | { kind: 'unknown' | 'symbol' }
  /** One that can be coerced without running code or throwing, so neither a symbol nor a big integer. */
  | { kind: 'primitive'; constant: Constant }
  | { kind: 'parameter'; index: number }
  /** Only the linker knows more. */
  | { kind: 'named'; path: Path }
  /** Such as `Object`, `Object.assign` and `Array.prototype`. */
  | { kind: 'standard'; name: string }

/** The value of code that has no effects. Nothing for code that may have some. */
export type Result = Value | undefined

export const NOBODY = -1
export const SOMETHING: Value = { kind: 'unknown' }
export const SYMBOL: Value = { kind: 'symbol' }
export const PRIMITIVE: Value = { kind: 'primitive', constant: UNKNOWN }
export const UNDEFINED: Value = { kind: 'primitive', constant: undefined }

const LONGEST_PATH = 5

/** The judging of one statement, or of one function's body. */
export interface Analysis {
  walk: Walk
  /** Where calls marked `@__PURE__` start. */
  pureCalls: ReadonlySet<number>
  /** What each top-level symbol holds, if only the statements so far have run. */
  symbols: (Value | undefined)[]
  locals: Map<string, Value | undefined>
  thisValue: Value
  /** What the function being judged may return. Unset outside any. */
  returned: Value[] | undefined
  /** Globals that a `typeof` test has shown to exist here. */
  guarded: string[]
  conditions: Condition[]
  /** Whether the result depends on when the code runs. */
  readsState: boolean
  /** The symbol whose things the code changes, and whether it may still choose one. */
  owner: number
  mayTakeOwner: boolean
}

export function make(form: Made['form']): Made {
  return { kind: 'made', owner: NOBODY, form, accessors: { own: [], ofPrototype: [] } }
}

/** Says whether the code may change what belongs to a symbol. */
export function own(analysis: Analysis, symbol: number): boolean {
  if (symbol === NOBODY || symbol === analysis.owner) return true
  if (!analysis.mayTakeOwner || analysis.owner !== NOBODY) return false
  analysis.owner = symbol
  return true
}

function ownerOf(object: Made): number {
  return (object.of ?? object).owner
}

export function operandOf(value: Value): Operand {
  if (value.kind === 'parameter') return value.index
  return value.kind === 'named' ? value.path : value.kind === 'primitive'
}

/** Says whether a value can be coerced without running code, on a condition if need be. */
export function coerces(analysis: Analysis, value: Result): boolean {
  const operand = value !== undefined && operandOf(value)
  if (typeof operand !== 'boolean') analysis.conditions.push(['primitive', operand])
  return operand !== false
}

/** The property that a computed key names. Nothing if finding that out may run code. */
export function keyFrom(analysis: Analysis, value: Result): string | undefined {
  if (value?.kind === 'primitive' && value.constant !== UNKNOWN) return String(value.constant)
  return value?.kind === 'symbol' || coerces(analysis, value) ? ANY_KEY : undefined
}

function accessorKeysOf({ of, accessors }: Made): string[] {
  return of ? of.accessors.ofPrototype : accessors.own
}

export function addAccessors(object: Made, keys: string[]): void {
  accessorKeysOf(object).push(...keys)
}

/** Says whether the code owns an object, and the object neither has nor inherits an accessor for a key. */
export function isPlainProperty(analysis: Analysis, object: Made, key: string): boolean {
  if (key === '__proto__' || hasAccessor(accessorKeysOf(object), key) || !own(analysis, ownerOf(object)))
    return false
  const { parent } = (object.of ?? object).accessors
  if (parent)
    analysis.conditions.push(['inherits', object.of ? [...parent, 'prototype', key] : [...parent, key]])
  if (object.isNewIf) analysis.conditions.push(object.isNewIf)
  return true
}

function readPath(analysis: Analysis, path: Path | undefined, key: string): Result {
  if (!path || path.length === LONGEST_PATH) return undefined
  analysis.conditions.push(['reads', [...path, key]])
  return key === ANY_KEY ? SOMETHING : { kind: 'named', path: [...path, key] }
}

function readStandard(name: string, key: string): Result {
  if ((name === 'Math' || name === 'Number') && /^[A-Z]/.test(key)) return PRIMITIVE
  if (name === 'Symbol' && key !== 'for' && key !== 'prototype' && key !== 'keyFor') return SYMBOL
  const isPrototype = name.endsWith('.prototype') && key !== ANY_KEY && !PROTOTYPE_GETTERS.has(key)
  return STANDARD_OBJECTS.has(name) || isPrototype ? { kind: 'standard', name: `${name}.${key}` } : undefined
}

function readMade(analysis: Analysis, object: Made, key: string): Result {
  if (key === 'prototype' && (object.form === 'function' || object.form === 'class')) {
    const prototype: Made = { ...make('object'), of: object, path: object.path && [...object.path, key] }
    return object.path || own(analysis, object.owner) ? prototype : undefined
  }
  // What others can reach may have changed, and only the linker knows who can.
  if (ownerOf(object) !== NOBODY && ownerOf(object) !== analysis.owner)
    return readPath(analysis, object.path, key)
  if (
    !isPlainProperty(analysis, object, key) ||
    (object.form !== 'object' && /^(?:caller|arguments)$/.test(key))
  )
    return undefined
  if (!object.properties || key === ANY_KEY || key in Function.prototype) return SOMETHING
  return object.properties.get(key) ?? UNDEFINED
}

export function readProperty(analysis: Analysis, object: Value, key: string): Result {
  if (object.kind === 'primitive')
    return typeof object.constant === 'string' && key === 'length' ? PRIMITIVE : undefined
  const value =
    object.kind === 'standard'
      ? readStandard(object.name, key)
      : object.kind === 'made'
        ? readMade(analysis, object, key)
        : readPath(analysis, object.kind === 'named' ? object.path : undefined, key)
  // A polyfill may add to the standard objects.
  if (value !== PRIMITIVE && value !== SYMBOL) analysis.readsState = true
  return value
}

/** What a variable or a property holds after an assignment that may not have run. */
export function eitherOf(before: Value | undefined, after: Value): Value {
  if (before === undefined || before === after) return after
  if (before === UNDEFINED) return after.kind === 'primitive' ? PRIMITIVE : after
  return before.kind === 'primitive' && after.kind === 'primitive' ? PRIMITIVE : SOMETHING
}

function isReadOnly({ form }: Made, key: string): boolean {
  if (form === 'object') return false
  return form === 'array'
    ? key === 'length'
    : READ_ONLY_ON_FUNCTIONS.has(key) || (form === 'class' && key === 'prototype')
}

/** Says whether the assignment changes only what the code owns. */
export function writeProperty(analysis: Analysis, object: Value, key: string, value: Value): boolean {
  if (object.kind !== 'made' || isReadOnly(object, key) || !isPlainProperty(analysis, object, key))
    return false
  if ((key === 'prototype' || key === ANY_KEY) && object.form === 'function') {
    const isLiteral = value.kind === 'made' && value.form === 'object' && value.owner === NOBODY && !value.of
    // Another's object would not be this function's to change.
    object.accessors.ofPrototype.push(...(isLiteral ? value.accessors.own : [ANY_KEY]))
  }
  if (key !== ANY_KEY) object.properties?.set(key, eitherOf(object.properties.get(key), value))
  // An enum maps each number back to a name.
  else if (value.kind !== 'primitive') object.properties = undefined
  object.elements = undefined
  return true
}
