// Compiles a module and resolves its imports. Both are remembered until the module is stale, and both stay
// synchronous unless a hook makes a promise or the code is new.
import { diagnosticsOf } from '../base/diagnostics/thrown.ts'
import { isFileId, isInPackage, withoutQuery } from '../base/files/paths.ts'
import { type MaybePromise, andThen } from '../base/maybe-promise.ts'
import type { CompiledModule } from '../compile/compiled-module.ts'
import type { ImportRecord } from '../compile/summary/summary.ts'
import type { Resolution } from '../resolve/resolution.ts'
import { disconnect, type Graph, type GraphModule } from './graph.ts'
import { resolveHelper } from './helper-modules.ts'

/** Loads a module if it is stale. It never throws: what went wrong is in `loadErrors`. */
export function load<Module extends GraphModule>(graph: Graph<Module>, module: Module): MaybePromise<void> {
  if (module.state !== 'stale') return module.loading
  module.state = 'loading'
  // Two loads of one module must not overlap, or the older could finish last.
  const work = andThen(module.loading, () => compile(graph, module))
  if (!work) return void (module.state = 'loaded')
  const loading: Promise<void> = work.then(() => {
    graph.loads.delete(loading)
    if (module.loading !== loading) return
    module.loading = undefined
    if (module.state === 'loading') module.state = 'loaded'
  })
  graph.loads.add(loading)
  return (module.loading = loading)
}

function compile<Module extends GraphModule>(graph: Graph<Module>, module: Module): MaybePromise<void> {
  const { compiler, options } = graph
  const readAt = Date.now()
  const finish = (): void => {
    if (options.watcher) watchInputs(graph, module, readAt)
    options.onLoaded?.(module)
  }
  const fail = (error: unknown): void => {
    module.loadErrors = diagnosticsOf(error)
    finish()
  }
  const accept = (compiled: CompiledModule): MaybePromise<void> =>
    andThen(options.onCompiled?.(module, compiled), () => {
      replace(module, compiled)
      finish()
    })
  try {
    return andThen(compiler.compile(module.id), accept)?.catch(fail)
  } catch (error) {
    fail(error)
  }
}

function replace(module: GraphModule, compiled: CompiledModule): void {
  const { records } = compiled.summary
  disconnect(module)
  module.compiled = compiled
  module.summary = compiled.summary
  module.loadErrors = []
  module.resolutions = records.map(() => undefined)
  module.targets = records.map(() => undefined)
  module.stars = undefined
}

function watchInputs<Module extends GraphModule>(graph: Graph<Module>, module: Module, readAt: number): void {
  const { dependents, globs, options } = graph
  const { watchFiles = [], watchGlobs = [], emitted = [] } = module.compiled?.source ?? {}
  const files = [
    withoutQuery(module.id),
    ...watchFiles,
    ...emitted.map((file) => (file.type === 'asset' ? file.originalFileName : undefined)),
    // The fault may be in a partial, of which nothing else tells.
    ...module.loadErrors.map(({ location, file }) => file ?? location?.file),
  ]
  for (const file of files) {
    if (!file || !isFileId(file) || isInPackage(file)) continue
    if (!dependents.get(file)?.add(module)) dependents.set(file, new Set([module]))
    options.watcher!.addFile(file, readAt)
  }
  for (const glob of watchGlobs) options.watcher!.addGlob(glob, readAt)
  if (watchGlobs.length > 0) globs.set(module, watchGlobs)
  else globs.delete(module)
}

export function resolveAfresh<Module extends GraphModule>(
  { pipeline }: Graph<Module>,
  { id }: Module,
  { specifier, kind }: ImportRecord,
): MaybePromise<Resolution | null> {
  const orElse = (resolution: Resolution | undefined): Resolution | null =>
    resolution ??
    (pipeline.config.command === 'dev' && pipeline.config.server.isLeftToBrowser?.(specifier, id)
      ? { id: specifier, external: true }
      : null)
  const resolution = resolveHelper(specifier, id) ?? pipeline.resolve(specifier, id, kind)
  return resolution instanceof Promise ? resolution.then(orElse) : orElse(resolution)
}

/** What an import record leads to. Where a hook throws, that is nothing, and an error of the importer. */
export function resolve<Module extends GraphModule>(
  graph: Graph<Module>,
  module: Module,
  record: number,
): MaybePromise<Resolution | null> {
  const { resolutions, loadErrors, summary } = module
  if (resolutions[record] !== undefined) return resolutions[record]
  const keep = (resolution: Resolution | null): Resolution | null => (resolutions[record] = resolution)
  const fail = (error: unknown): null => (loadErrors.push(...diagnosticsOf(error)), null)
  try {
    const resolution = resolveAfresh(graph, module, summary.records[record])
    return resolution instanceof Promise ? resolution.then(keep, fail) : keep(resolution)
  } catch (error) {
    return fail(error)
  }
}
