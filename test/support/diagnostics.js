import assert from 'node:assert/strict'

/** The diagnostics that `action` throws or rejects with. */
export async function diagnosticsFrom(action) {
  try {
    await action()
  } catch (error) {
    if (error.diagnostics) return error.diagnostics
    throw error
  }
  return assert.fail('Nothing was thrown')
}

/** `name:line:column` and the underlined text. */
export function placeOf({ location: { file, line, column, length, lineText } }) {
  return `${file.split('/').at(-1)}:${line}:${column} ${lineText.slice(column - 1, column - 1 + length)}`
}
