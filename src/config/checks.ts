// The building blocks of the config's schema. A check gives the problems of a value, if it has any.
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import { isObject } from '../base/files/json.ts'

export type KeyPath = (string | number)[]

export interface ConfigProblem {
  path: KeyPath
  /** Whether the key is at fault, and not its value. */
  isKey?: boolean
  message: string
  notes?: string[]
}

export interface Check {
  /** Completes "must be …". */
  expected: string
  /** Whether the value is of the right kind, whatever is inside it. */
  fits(value: unknown): boolean
  /** Problems inside a value that fits. */
  inspect?(value: never, path: KeyPath): ConfigProblem[]
  choices?: string[]
}

export function keyName(path: KeyPath): string {
  const part = (key: string | number, at: number): string =>
    /^[a-z_$][\w$]*$/i.test(String(key))
      ? at
        ? `.${key}`
        : String(key)
      : `[${JSON.stringify(key).replaceAll('"', "'")}]`
  return path.map(part).join('')
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return 'a list'
  if (typeof value === 'function') return 'a function'
  if (isObject(value)) return 'an object'
  return typeof value === 'string' ? JSON.stringify(value) : String(value)
}

export function problemsOf(check: Check, value: unknown, path: KeyPath): ConfigProblem[] {
  if (check.fits(value)) return check.inspect?.(value as never, path) ?? []
  const message = `"${keyName(path)}" must be ${check.expected}, not ${describe(value)}`
  return [{ path, message, notes: typeof value === 'string' ? didYouMean(value, check.choices ?? []) : [] }]
}

function either(names: string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : names[0]
}

export const text: Check = { expected: 'a string', fits: (value) => typeof value === 'string' }
export const flag: Check = { expected: 'true or false', fits: (value) => typeof value === 'boolean' }
export const regExp: Check = { expected: 'a regular expression', fits: (value) => value instanceof RegExp }
export const callable: Check = { expected: 'a function', fits: (value) => typeof value === 'function' }
export const anyObject: Check = { expected: 'an object', fits: isObject }

export function textThat(expected: string, test: (value: string) => boolean): Check {
  return { expected, fits: (value) => typeof value === 'string' && test(value) }
}

export function wholeNumber(least: number, most = Infinity): Check {
  return {
    expected:
      most === Infinity ? `a whole number of at least ${least}` : `a whole number from ${least} to ${most}`,
    fits: (value) =>
      typeof value === 'number' && Math.floor(value) === value && value >= least && value <= most,
  }
}

export function oneOf(...values: (string | boolean)[]): Check {
  return {
    expected: either(values.map(describe)),
    fits: (value) => values.includes(value as string),
    choices: values.filter((value) => typeof value === 'string'),
  }
}

export function anyOf(...checks: Check[]): Check {
  return {
    expected: either(checks.map((check) => check.expected)),
    fits: (value) => checks.some((check) => check.fits(value)),
    inspect: (value, path) =>
      problemsOf(
        checks.find((check) => check.fits(value))!,
        value,
        path,
      ),
    choices: checks.flatMap((check) => check.choices ?? []),
  }
}

export function listOf(item: Check): Check {
  return {
    expected: 'a list',
    fits: Array.isArray,
    inspect: (list: unknown[], path) => list.flatMap((value, at) => problemsOf(item, value, [...path, at])),
  }
}

/** An object with keys of the user's choosing. */
export function recordOf(item: Check, key: Check = text): Check {
  const inspect = (record: object, path: KeyPath): ConfigProblem[] =>
    Object.entries(record).flatMap(([name, value]) => {
      if (key.fits(name)) return problemsOf(item, value, [...path, name])
      const message = `A key of "${keyName(path)}" must be ${key.expected}, not "${name}"`
      return [{ path: [...path, name], isKey: true, message }]
    })
  return { ...anyObject, inspect }
}

interface ShapeOptions {
  required?: string[]
  /** What to write instead, by the name that other tools have for a setting. */
  hints?: Record<string, string>
}

/** An object with known keys. A key that is `undefined` counts as left out. */
export function shape(keys: Record<string, Check>, { required = [], hints = {} }: ShapeOptions = {}): Check {
  const inspect = (object: Record<string, unknown>, path: KeyPath): ConfigProblem[] => [
    ...Object.entries(object).flatMap(([name, value]): ConfigProblem[] => {
      const here = [...path, name]
      if (Object.hasOwn(keys, name)) return value === undefined ? [] : problemsOf(keys[name], value, here)
      const notes = Object.hasOwn(hints, name) ? [hints[name]] : didYouMean(name, Object.keys(keys))
      if (notes.length === 0) notes.push(`The keys are ${Object.keys(keys).join(', ')}.`)
      return [{ path: here, isKey: true, message: `Unknown config key "${keyName(here)}"`, notes }]
    }),
    ...required
      .filter((name) => object[name] === undefined)
      .map((name) => ({ path, message: `"${keyName(path)}" needs the key "${name}"` })),
  ]
  return { ...anyObject, inspect }
}
