// Bun does not say who dropped a promise that was rejected. The place of its error still tells.
import type { ObjectExpression } from 'oxc-parser'
import type { SourceLocation } from '../diagnostics/diagnostic.ts'
import { isObject } from '../files/json.ts'
import { extensionOf } from '../files/paths.ts'
import { readTextIfPresent } from '../files/text.ts'
import { parseScript } from '../script/parse.ts'

/** The name in the outermost `{ name: '…' }` that is written around a place in a config. */
export function pluginAround({ file, line, column }: SourceLocation): string | undefined {
  const text = readTextIfPresent(file) ?? ''
  const offset = text.split('\n', line - 1).reduce((sum, above) => sum + above.length + 1, column - 1)
  const nameIn = (node: unknown): string | undefined => {
    if (Array.isArray(node)) return node.map(nameIn).find(Boolean)
    if (!isObject(node) || Number(node.start) > offset || Number(node.end) <= offset) return undefined
    const own = node.type === 'ObjectExpression' ? nameOf(node as unknown as ObjectExpression) : undefined
    return own ?? nameIn(Object.values(node))
  }
  try {
    return nameIn(parseScript(file, text, extensionOf(file).endsWith('ts') ? 'ts' : 'jsx').body)
  } catch {
    // The file has changed since it was loaded.
    return undefined
  }
}

function nameOf({ properties }: ObjectExpression): string | undefined {
  for (const property of properties) {
    if (property.type !== 'Property' || property.key.type !== 'Identifier' || property.key.name !== 'name')
      continue
    if (property.value.type === 'Literal' && typeof property.value.value === 'string')
      return property.value.value
  }
  return undefined
}
