import { isAbsolute } from 'node:path'
import { toPosix } from '../files/paths.ts'
import { callStep } from './call-step.ts'
import { sideEffectsOf, wrongShape } from './hook-results.ts'
import type { MaybePromise, ResolveResult } from './plugin.ts'
import { addMeta, type ResolveRequest, type Runner } from './runner.ts'
import type { Step } from './steps.ts'

type Answer = MaybePromise<ResolveResult | undefined>

/** Externals and aliases come first, then the plugins, then Volt's resolver. */
export function resolveSpecifier(runner: Runner, request: ResolveRequest): Answer {
  return askPlugins(runner, request, runner.resolver.applyAliases(request.specifier), 0)
}

export function isResolveCacheable(runner: Runner, specifier: string): boolean {
  let aliased: string | undefined
  for (const { plugin, matchesId } of runner.steps('resolve')) {
    if (plugin.cacheable) continue
    if (!matchesId || matchesId((aliased ??= runner.resolver.applyAliases(specifier)))) return false
  }
  return true
}

function askPlugins(runner: Runner, request: ResolveRequest, specifier: string, from: number): Answer {
  const steps = runner.steps('resolve')
  for (let at = from; at < steps.length; at++) {
    const step = steps[at]
    if ((step.matchesId && !step.matchesId(specifier)) || isWaiting(step, request)) continue
    if (isExternal(runner, request, specifier)) break
    const answer = askPlugin(runner, step, request, specifier)
    if (answer instanceof Promise) {
      return answer.then((resolved) => resolved ?? askPlugins(runner, request, specifier, at + 1))
    }
    if (answer) return answer
  }
  return askResolver(runner, request)
}

function isExternal(
  { matchExternal }: Runner,
  { specifier, importer }: ResolveRequest,
  aliased: string,
): boolean {
  return !!(matchExternal(specifier, importer) ?? (aliased !== specifier && matchExternal(aliased, importer)))
}

/** A plugin that asks `this.resolve` is not asked the same in turn, however many plugins lie between. */
function isWaiting(step: Step, { waiting, specifier, importer }: ResolveRequest): boolean {
  return !!waiting?.some(
    (call) => call.plugin === step.plugin && call.specifier === specifier && call.importer === importer,
  )
}

function askResolver(
  { resolver }: Runner,
  { specifier, importer, kind }: ResolveRequest,
): ResolveResult | undefined {
  // No file has such a name, so it is already the id of a virtual module.
  return specifier[0] === '\0' ? { id: specifier } : resolver.resolve(specifier, importer, kind)
}

function askPlugin(runner: Runner, step: Step, request: ResolveRequest, specifier: string): Answer {
  const { importer, kind, custom } = request
  const options = { kind, isEntry: kind === 'entry', attributes: {}, custom }
  return callStep(runner, step, { request }, [specifier, importer, options], (result) => {
    if (result === null || result === undefined) return undefined
    if (result === false) return { id: specifier, external: true }
    const given = (typeof result === 'string' ? { id: result } : result) as ResolveResult
    if (typeof given.id !== 'string') wrongShape(result, 'an id, { id, external }')
    const { meta, moduleSideEffects, external, ...resolved } = given
    if (external) return { ...resolved, external: true }
    if (isAbsolute(resolved.id)) resolved.id = toPosix(resolved.id)
    if (meta && Object.keys(meta).length > 0) addMeta(runner, resolved.id, meta)
    return { ...resolved, sideEffects: sideEffectsOf({ moduleSideEffects }) ?? resolved.sideEffects }
  })
}
