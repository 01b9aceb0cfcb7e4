import { basename } from 'node:path'
import { parse, type ParseError, printParseErrorCode } from 'jsonc-parser'
import type { DiagnosticCode } from '../diagnostics/codes.ts'
import { fail } from '../diagnostics/diagnostic.ts'
import { locateOffset } from '../diagnostics/location.ts'

export type JsonObject = Record<string, unknown>

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof RegExp)
}

/** Whether a value survives being sent to a worker, and says all about itself in a cache's key. */
export function isPlainData(value: unknown): boolean {
  if (typeof value === 'function') return false
  if (typeof value !== 'object' || value === null || value instanceof RegExp) return true
  return (
    (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) &&
    Object.values(value).every(isPlainData)
  )
}

/** Fails with `code` and the place of the mistake. `loose` allows comments and trailing commas. */
export function parseJson(file: string, text: string, code: DiagnosticCode, loose = false): unknown {
  try {
    return JSON.parse(text)
  } catch {
    const errors: ParseError[] = []
    const options = { disallowComments: !loose, allowTrailingComma: loose, allowEmptyContent: loose }
    const value: unknown = parse(text, errors, options) ?? {}
    if (errors.length === 0) return value
    const { error, offset, length } = errors[0]
    const cause = printParseErrorCode(error).replace(/(?<=.)[A-Z]/g, ' $&')
    return fail(code, `${basename(file)} is not valid JSON: ${cause.toLowerCase()}`, {
      location: locateOffset(file, text, offset, offset + length),
    })
  }
}

export function parseJsonObject(file: string, text: string, code: DiagnosticCode, loose = false): JsonObject {
  const value = parseJson(file, text, code, loose)
  if (isObject(value)) return value
  return fail(code, `${basename(file)} must hold an object`, { location: locateOffset(file, text, 0) })
}
