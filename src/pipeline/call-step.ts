import { createContext } from './context.ts'
import type { MaybePromise } from './plugin.ts'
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
