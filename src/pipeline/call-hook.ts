import { isObject } from '../base/files/json.ts'
import { isFileId, withoutQuery } from '../base/files/paths.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import { cached } from './cached.ts'
import { createContext } from './context.ts'
import type { PluginHook } from './hooks.ts'
import type { PluginContext } from './plugin.ts'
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
  const startedAt = callNumber()
  const blame = (error: unknown): never => {
    throw hookError(error, hook, subject)
  }
  const run = (): unknown => runHook(state, hook, subject, args)
  try {
    const { profile } = state.pipeline
    const result = profile ? profile.time(hook, run) : run()
    if (!isThenable(result)) return accept(result)
    return guardAgainstStall(result, hook, fileOf(subject), startedAt).then(accept).catch(blame)
  } catch (error) {
    return blame(error)
  }
}

function runHook(state: PipelineState, hook: PluginHook, subject: Subject, args: unknown[]): unknown {
  const { plugin, handler, builtin, name } = hook
  const call = (context: PluginContext): unknown =>
    builtin || plugin.isBridge
      ? handler.apply(context, args)
      : runAsPlugin(plugin.name, () => handler.apply(context, args))
  const context = createContext(state, hook, subject)
  const { draft } = subject
  if (!draft || !plugin.cacheable || plugin.storesResults === false) return call(context)
  const settings = builtin ? '' : state.caches.pluginDigest()
  if (settings === undefined) {
    state.pipeline.profile?.count(`${plugin.name} ${name}`, 'the config holds a function')
    return call(context)
  }
  const { id, code } = draft.source
  const request = {
    name: `${plugin.name} ${name}`,
    // Two plugins may have one name.
    key: [settings, builtin ? '' : String(state.config.plugins.indexOf(plugin)), draft.loader ?? '', code],
    // A user's hook that sees every module and passes on most would fill the cache with nothing.
    isWorthStoring: (result: unknown): boolean => builtin || (result !== null && result !== undefined),
  }
  return cached(context, request, (recorder) => {
    if (name === 'load' && !builtin && isFileId(id)) recorder.addWatchFile(withoutQuery(id))
    const plain = (result: unknown): unknown => plainResult(recorder, result)
    const result = call(recorder)
    return isThenable(result) ? Promise.resolve(result).then(plain) : plain(result)
  })
}

/** The result as JSON can hold it. */
function plainResult(context: PluginContext, result: unknown): unknown {
  if (!isObject(result)) return result
  const { map, meta } = result
  // `meta` need not be plain data, and a map may be an instance whose properties are getters.
  if (meta) context.uncacheable()
  if (!isObject(map)) return result
  const { sources, sourcesContent, sourceRoot, names, mappings } = map
  return { ...result, map: { sources, sourcesContent, sourceRoot, names, mappings } }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}
