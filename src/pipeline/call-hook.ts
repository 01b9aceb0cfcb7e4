import { createContext } from './context.ts'
import type { PluginHook } from './hooks.ts'
import type { MaybePromise } from './plugin.ts'
import { runAsPlugin } from './plugin-scope.ts'
import { hookError } from './problems.ts'
import { callNumber, guardAgainstStall } from './stalls.ts'
import { fileOf, type PipelineState, type Subject } from './state.ts'

/**
 * Calls a hook and hands its result to `accept`, with no promise unless the hook made one.
 * What either of them throws is put down to the plugin.
 */
export function callHook<Result>(
  state: PipelineState,
  hook: PluginHook,
  subject: Subject,
  args: unknown[],
  accept: (result: unknown) => Result,
): MaybePromise<Result> {
  const stop = state.stopwatch?.(hook)
  const startedAt = callNumber()
  const blame = (error: unknown): never => {
    throw hookError(error, hook, subject)
  }
  let pending: Promise<unknown> | undefined
  try {
    const run = (): unknown => hook.handler.apply(createContext(state, hook, subject), args)
    const result = hook.builtin || hook.plugin.isBridge ? run() : runAsPlugin(hook.plugin.name, run)
    if (!isThenable(result)) return accept(result)
    pending = guardAgainstStall(result, hook, fileOf(subject), startedAt)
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
