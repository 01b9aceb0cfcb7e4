import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser'
import { fail } from '../diagnostics/diagnostic.ts'
import { locateOffset } from '../diagnostics/location.ts'

export type JsonObject = Record<string, unknown>

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof RegExp)
}

/** Parses a settings file, failing with `code` and the place. `loose` allows comments and trailing commas. */
export function parseJsonObject(file: string, text: string, code: string, loose = false): JsonObject {
  const name = file.slice(file.lastIndexOf('/') + 1)
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    const errors: ParseError[] = []
    const options = { disallowComments: !loose, allowTrailingComma: loose, allowEmptyContent: loose }
    value = parse(text, errors, options) ?? {}
    if (errors.length > 0) {
      const { error, offset, length } = errors[0]
      const cause = printParseErrorCode(error).replace(/(?<=.)[A-Z]/g, ' $&')
      fail(code, `${name} is not valid JSON: ${cause.toLowerCase()}`, {
        location: locateOffset(file, text, offset, offset + length),
      })
    }
  }
  if (isObject(value)) return value
  return fail(code, `${name} must hold an object`, { location: locateOffset(file, text, 0) })
}
