// Calls of the language's own functions that have no effects, or none but on what the code owns.
import { ANY_KEY } from '../facts.ts'
import { COLLECTIONS, ERRORS, OF_ANY_VALUE, OF_PRIMITIVES, TYPED_ARRAYS } from './known-globals.ts'
import {
  addAccessors,
  type Analysis,
  coerces,
  isPlainProperty,
  keyFrom,
  type Made,
  make,
  NOBODY,
  own,
  PRIMITIVE,
  readProperty,
  type Result,
  SOMETHING,
  SYMBOL,
  type Value,
  writeProperty,
} from './values.ts'

/** The elements of an array that nobody else can have changed. */
function elementsOf(value: Value | undefined): Value[] | undefined {
  return value?.kind === 'made' && value.form === 'array' && value.owner === NOBODY
    ? value.elements
    : undefined
}

function isLength(value: Value): boolean {
  return value.kind === 'primitive' && Number.isInteger(value.constant)
}

function constructs(analysis: Analysis, name: string, args: Value[]): boolean {
  const [first] = args
  const isList = TYPED_ARRAYS.has(name) || name === 'Array'
  if (ERRORS.has(name) || name === 'Date') return args.every((arg) => coerces(analysis, arg))
  if (first === undefined) return COLLECTIONS.has(name) || isList || name === 'Object'
  const elements = args.length === 1 ? elementsOf(first) : undefined
  if (!elements) return isList && args.length === 1 && isLength(first)
  if (TYPED_ARRAYS.has(name)) return elements.every((element) => coerces(analysis, element))
  return name === 'Set' || (name === 'Map' && elements.every(elementsOf))
}

export function constructStandard(analysis: Analysis, name: string, args: Value[]): Result {
  if (name === 'Date') analysis.readsState = true
  return constructs(analysis, name, args) ? SOMETHING : undefined
}

/** Whether copying an object's properties runs no getter. */
export function canBeCopied(analysis: Analysis, source: Value): boolean {
  return (
    source.kind === 'primitive' ||
    (source.kind !== 'standard' && readProperty(analysis, source, ANY_KEY) !== undefined)
  )
}

/** After this, assigning to the key may run code or throw. */
export function defineOn(
  analysis: Analysis,
  target: Value | undefined,
  key: string | undefined,
): Made | undefined {
  if (target?.kind !== 'made' || key === undefined || !own(analysis, (target.of ?? target).owner))
    return undefined
  if (target.isNewIf) analysis.conditions.push(target.isNewIf)
  addAccessors(target, [key])
  return target
}

function copyInto(analysis: Analysis, target: Made, source: Value): boolean {
  const keys =
    source.kind === 'made' && source.owner === NOBODY && source.properties
      ? [...source.properties.keys()]
      : [ANY_KEY]
  return canBeCopied(analysis, source) && keys.every((key) => writeProperty(analysis, target, key, SOMETHING))
}

function callOnObject(analysis: Analysis, method: string, [target, ...rest]: Value[]): Result {
  if (target === undefined) return undefined
  switch (method) {
    case 'create':
      return rest.length === 0 && target.kind === 'primitive' && target.constant === null
        ? make('object')
        : undefined
    case 'keys':
    case 'values':
    case 'entries':
      return target.kind !== 'primitive' && canBeCopied(analysis, target) ? SOMETHING : undefined
    case 'freeze':
    case 'seal':
      return defineOn(analysis, target, ANY_KEY)
    case 'defineProperty': {
      const key = keyFrom(analysis, rest[0])
      const isNewKey = target.kind === 'made' && key !== undefined && isPlainProperty(analysis, target, key)
      return isNewKey && rest[1]?.kind === 'made' && canBeCopied(analysis, rest[1])
        ? defineOn(analysis, target, key)
        : undefined
    }
    case 'assign':
      return target.kind === 'made' && rest.every((source) => copyInto(analysis, target, source))
        ? target
        : undefined
    default:
      return undefined
  }
}

export function callStandard(analysis: Analysis, name: string, args: Value[]): Result {
  if (OF_ANY_VALUE.has(name)) return PRIMITIVE
  if (name.startsWith('Object.')) return callOnObject(analysis, name.slice('Object.'.length), args)
  if (!args.every((arg) => coerces(analysis, arg))) return undefined
  if (name === 'Symbol' || name === 'Symbol.for') return SYMBOL
  if (name === 'Promise.resolve') return SOMETHING
  if (name === 'Date.now') analysis.readsState = true
  return OF_PRIMITIVES.has(name) || (name.startsWith('Math.') && name !== 'Math.random')
    ? PRIMITIVE
    : undefined
}
