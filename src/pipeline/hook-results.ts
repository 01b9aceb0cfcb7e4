import type { CodeResult } from './plugin.ts'

const FACTS = new Set(['code', 'meta', 'moduleSideEffects', 'loader', 'moduleType', 'refresh'])

export function wrongShape(result: unknown, expected: string): never {
  throw new Error(`It returned ${describeValue(result)} where Volt expects ${expected}, or nothing`)
}

/** Checks what `load`, `transform` or `renderChunk` returned. A result may have only facts, and no code. */
export function toCodeResult(result: unknown): Partial<CodeResult> | undefined {
  if (result === null || result === undefined || result === false) return undefined
  if (typeof result === 'string') return { code: result }
  if (typeof result === 'object' && !Array.isArray(result)) {
    const { code } = result as Partial<CodeResult>
    const hasOnlyFacts = Object.keys(result).every((key) => FACTS.has(key))
    if (typeof code === 'string' || ((code ?? undefined) === undefined && hasOnlyFacts)) return result
  }
  return wrongShape(result, 'a string, { code, map }')
}

/** Rollup's `'no-treeshake'` counts as true. */
export function sideEffectsOf({
  moduleSideEffects,
}: Pick<CodeResult, 'moduleSideEffects'>): boolean | undefined {
  return moduleSideEffects === undefined || moduleSideEffects === null ? undefined : !!moduleSideEffects
}

function describeValue(value: unknown): string {
  if (Array.isArray(value)) return 'an array'
  if (value instanceof Uint8Array) return 'bytes'
  if (typeof value !== 'object' || value === null) return `a ${typeof value}`
  const fields = Object.entries(value).map(
    ([key, field]) => `${key}: ${field === null ? null : typeof field}`,
  )
  return `{ ${fields.slice(0, 5).join(', ')} }`
}
