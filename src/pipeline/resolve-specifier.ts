import { isAbsolute } from 'node:path'
import { absolutePath, toPosix } from '../base/files/paths.ts'
import { statOf } from '../base/files/stamps.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import { type InputKind, isInputKind } from '../resolve/resolution.ts'
import { callHook } from './call-hook.ts'
import { sideEffectsOf, wrongShape } from './hook-results.ts'
import type { PluginHook } from './hooks.ts'
import type { ResolveResult } from './plugin.ts'
import { addMeta, type PipelineState, type ResolveRequest } from './state.ts'

type Answer = MaybePromise<ResolveResult | undefined>

/** Externals and aliases come first, then the plugins, then Volt's resolver. */
export function resolveSpecifier(state: PipelineState, request: ResolveRequest): Answer {
  return askPlugins(state, request, state.resolver.applyAliases(request.specifier), 0)
}

export function isResolveCacheable(state: PipelineState, specifier: string): boolean {
  let aliased: string | undefined
  for (const { plugin, matchesId } of state.hooks('resolve')) {
    if (plugin.cacheable) continue
    if (!matchesId || matchesId((aliased ??= state.resolver.applyAliases(specifier)))) return false
  }
  return true
}

function askPlugins(state: PipelineState, request: ResolveRequest, specifier: string, from: number): Answer {
  const hooks = state.hooks('resolve')
  for (let at = from; at < hooks.length; at++) {
    const hook = hooks[at]
    if ((hook.matchesId && !hook.matchesId(specifier)) || isWaiting(hook, request)) continue
    if (!isInputKind(request.kind) && isExternal(state, request, specifier)) break
    const answer = askPlugin(state, hook, request, specifier)
    if (answer instanceof Promise) {
      return answer.then((resolved) => resolved ?? askPlugins(state, request, specifier, at + 1))
    }
    if (answer) return answer
  }
  return askResolver(state, request)
}

function isExternal(
  { matchExternal }: PipelineState,
  { specifier, importer }: ResolveRequest,
  aliased: string,
): boolean {
  return !!(matchExternal(specifier, importer) ?? (aliased !== specifier && matchExternal(aliased, importer)))
}

/** A plugin that asks `this.resolve` is not asked the same in turn, however many plugins lie between. */
function isWaiting(hook: PluginHook, { waiting, specifier, importer }: ResolveRequest): boolean {
  return !!waiting?.some(
    (call) => call.plugin === hook.plugin && call.specifier === specifier && call.importer === importer,
  )
}

function askResolver(
  { resolver }: PipelineState,
  { specifier, importer, kind }: ResolveRequest,
): ResolveResult | undefined {
  // No file has such a name, so it is already the id of a virtual module.
  return specifier[0] === '\0' ? { id: specifier } : resolver.resolve(specifier, importer, kind)
}

const INPUT_FILES = { sass: /\.(?:s[ac]|c)ss$/, less: /\.(?:less|css)$/, types: /\.(?:[cm]?tsx?|vue)$/ }

/** Most hooks take every request for a script's import. An answer that the asker could not read is passed over. */
function isUsableInput(kind: InputKind, { id, external }: ResolveResult): boolean {
  const stats = external || !isAbsolute(id) ? undefined : statOf(id)
  return kind === 'folder'
    ? stats?.isDirectory() === true
    : stats?.isFile() === true && INPUT_FILES[kind].test(id)
}

function askPlugin(
  state: PipelineState,
  hook: PluginHook,
  request: ResolveRequest,
  specifier: string,
): Answer {
  const { importer, kind, custom } = request
  const options = {
    kind,
    isEntry: kind === 'entry',
    ssr: state.config.platform.isServer,
    attributes: {},
    custom,
  }
  return callHook(state, hook, { request }, [specifier, importer, options], (result) => {
    if (result === null || result === undefined) return undefined
    const given = (
      result === false
        ? { id: specifier, external: true }
        : typeof result === 'string'
          ? { id: result }
          : result
    ) as ResolveResult
    if (typeof given.id !== 'string') wrongShape(result, 'an id, { id, external }')
    if (isInputKind(kind)) return isUsableInput(kind, given) ? { id: absolutePath(given.id) } : undefined
    const { meta, moduleSideEffects, external, ...resolved } = given
    if (external) return { ...resolved, external: true }
    if (isAbsolute(resolved.id)) resolved.id = toPosix(resolved.id)
    if (meta && Object.keys(meta).length > 0) addMeta(state, resolved.id, meta)
    return { ...resolved, sideEffects: sideEffectsOf({ moduleSideEffects }) ?? resolved.sideEffects }
  })
}
