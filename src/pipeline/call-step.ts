import { createContext } from './context.ts'
import type { CodeResult, MaybePromise } from './plugin.ts'
import { hookError } from './problems.ts'
import { fileOf, type Runner, type Subject } from './runner.ts'
import { callNumber, guardAgainstStall } from './stalls.ts'
import type { Step } from './steps.ts'

/**
 * Calls a hook and hands its result to `accept`, with no promise unless the hook made one.
 * What either of them throws is put down to the plugin.
 */
export function callStep<Result>(
  runner: Runner,
  step: Step,
  subject: Subject,
  args: unknown[],
  accept: (result: unknown) => Result,
): MaybePromise<Result> {
  const stop = runner.stopwatch?.(step)
  const startedAt = callNumber()
  const blame = (error: unknown): never => {
    throw hookError(error, step, subject)
  }
  let pending: Promise<unknown> | undefined
  try {
    const result = step.handler.apply(createContext(runner, step, subject), args)
    if (!isThenable(result)) return accept(result)
    pending = guardAgainstStall(result, step, fileOf(subject), startedAt)
    return (stop ? pending.finally(stop) : pending).then(accept).catch(blame)
  } catch (error) {
    return blame(error)
  } finally {
    if (!pending) stop?.()
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}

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

const FACTS = new Set(['code', 'meta', 'moduleSideEffects', 'loader', 'moduleType', 'refresh'])

function describeValue(value: unknown): string {
  if (Array.isArray(value)) return 'an array'
  if (value instanceof Uint8Array) return 'bytes'
  if (typeof value !== 'object' || value === null) return `a ${typeof value}`
  const fields = Object.entries(value).map(
    ([key, field]) => `${key}: ${field === null ? null : typeof field}`,
  )
  return `{ ${fields.slice(0, 5).join(', ')} }`
}
