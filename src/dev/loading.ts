// Compiles modules and resolves their imports. A module that no async hook wants never makes a promise.
import { renderStyles } from '../css/render-styles.ts'
import type { Diagnostic } from '../diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../diagnostics/thrown.ts'
import { isFileId } from '../files/paths.ts'
import { resolutionWarning, resolveImport, unresolvedImport } from '../graph/imports.ts'

import type { CompiledModule } from '../graph/module.ts'
import type { MaybePromise } from '../pipeline/plugin.ts'
import type { Resolution } from '../resolve/resolution.ts'
import { type DevModule, type FileUrl, ORIGIN_MARK, type Snapshot } from './dev-module.ts'
import { isAsset, publishFile } from './emitted-files.ts'
import { dependOn, externalFor, type Graph, moduleFor, noteErrors, setImports } from './graph.ts'

function then<Value, Result>(
  value: MaybePromise<Value>,
  next: (value: Value) => MaybePromise<Result>,
): MaybePromise<Result> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** Loads a module afresh. It never throws: what went wrong is in `loadErrors`. */
export function loadModule(graph: Graph, module: DevModule): MaybePromise<void> {
  const readAt = Date.now()
  const finish = (): void => {
    module.state = 'loaded'
    module.loading = undefined
    graph.loading.delete(module)
    noteErrors(graph, module)
  }
  const onError = (error: unknown): void => {
    module.loadErrors = diagnosticsOf(error)
    // The fault may be in a partial, of which nothing else tells.
    for (const { location, file = location?.file } of module.loadErrors) {
      if (file && isFileId(file)) dependOn(graph, module, file, readAt)
    }
    finish()
  }
  const load = (): MaybePromise<void> =>
    then(graph.compiler.compile(module.id), (compiled) => {
      watchSources(graph, module, compiled, readAt)
      return then(takeSnapshot(graph, module, compiled), finish)
    })

  // Two loads of one module must not overlap, or the older could finish last.
  const earlier = module.loading
  module.state = 'loading'
  try {
    const result = earlier ? earlier.then(() => loadModule(graph, module)) : load()
    if (!result) return
    graph.loading.add(module)
    return (module.loading = result.catch(onError))
  } catch (error) {
    onError(error)
  }
}

function watchSources(graph: Graph, module: DevModule, { source }: CompiledModule, readAt: number): void {
  for (const file of source.watchFiles) {
    dependOn(graph, module, file, readAt)
    if (isAsset(file) && !graph.assetFiles.has(file)) graph.assetFiles.set(file, 0)
  }
  for (const file of source.emitted) {
    if (file.type === 'asset' && file.originalFileName) dependOn(graph, module, file.originalFileName)
  }
  for (const glob of source.watchGlobs) graph.watcher.addGlob(glob, readAt)
  if (source.watchGlobs.length > 0) graph.globs.set(module, source.watchGlobs)
  else graph.globs.delete(module)
}

const NO_FILES = new Map<string, FileUrl>()

function takeSnapshot(graph: Graph, module: DevModule, compiled: CompiledModule): MaybePromise<void> {
  const { source, summary } = compiled
  const lookups = summary.records.map((record) => resolveImport(graph.pipeline, compiled, record))
  if (!source.style && source.emitted.length === 0 && !lookups.some((lookup) => lookup instanceof Promise)) {
    return adopt(graph, module, { compiled, fileUrls: NO_FILES }, lookups as (Resolution | undefined)[])
  }
  return Promise.all([renderFiles(graph, compiled), Promise.all(lookups)]).then(([files, resolutions]) =>
    adopt(graph, module, { compiled, ...files }, resolutions),
  )
}

async function renderFiles(
  graph: Graph,
  { source }: CompiledModule,
): Promise<Pick<Snapshot, 'fileUrls' | 'style'>> {
  const { config } = graph.pipeline
  const fileUrls = new Map<string, FileUrl>()
  for (const file of source.emitted) fileUrls.set(file.ref, await publishFile(graph, file))
  if (!source.style) return { fileUrls }
  const fileUrl = (ref: string): string =>
    ORIGIN_MARK + config.server.prefix + fileUrls.get(ref)?.path.slice(1)
  const { code } = await renderStyles([source.style], { config, minify: false, sourcemap: false, fileUrl })
  return { fileUrls, style: code }
}

function leftToBrowser({ pipeline }: Graph, { id }: DevModule, specifier: string): Resolution | undefined {
  return pipeline.config.server.isLeftToBrowser?.(specifier, id)
    ? { id: specifier, external: true }
    : undefined
}

function adopt(
  graph: Graph,
  module: DevModule,
  parts: Omit<Snapshot, 'targets'>,
  resolutions: (Resolution | undefined)[],
): void {
  const { compiled } = parts
  const errors: Diagnostic[] = []
  const warnings = [...compiled.warnings]
  const byKind = { import: [] as DevModule[], require: [] as DevModule[], dynamic: [] as DevModule[] }
  const targets = compiled.summary.records.map((record, index) => {
    const resolution = resolutions[index] ?? leftToBrowser(graph, module, record.specifier)
    if (!resolution) {
      if (!record.optional) errors.push(unresolvedImport(graph.pipeline, compiled, record))
      return undefined
    }
    const { id, external, global } = resolution
    const warning = resolutionWarning(compiled, record, resolution)
    if (warning) warnings.push(warning)
    const target = external
      ? externalFor(graph, { specifier: id, global, attributes: record.attributes })
      : moduleFor(graph, id)
    target.isPure = resolution.sideEffects === false
    byKind[record.kind].push(target)
    return target
  })
  module.snapshot = { ...parts, targets }
  module.loadErrors = errors
  setImports(module, byKind.import.concat(byKind.require), byKind.dynamic)
  for (const warning of warnings) graph.warn(warning)
}

/**
 * Loads all that the roots reach and that is not loaded yet, as many at once as there are.
 * It gives the modules that are still to be linked.
 */
export function loadClosure(graph: Graph, roots: DevModule[]): Promise<DevModule[]> {
  const unlinked = new Set(roots.filter(({ state }) => state !== 'linked'))
  const queue = [...unlinked]
  let waiting = 0

  function follow({ dependencies }: DevModule): void {
    for (const imported of dependencies) {
      if (imported.state === 'linked' || unlinked.has(imported)) continue
      unlinked.add(imported)
      queue.push(imported)
    }
  }

  return new Promise((resolve) => {
    function drain(): void {
      for (let module = queue.pop(); module; module = queue.pop()) {
        const loading = module.state === 'new' ? loadModule(graph, module) : module.loading
        if (!loading) follow(module)
        else {
          waiting++
          void loading.then(resumeAfter(module))
        }
      }
      if (waiting === 0) resolve([...unlinked])
    }
    const resumeAfter = (module: DevModule) => (): void => {
      waiting--
      follow(module)
      drain()
    }
    drain()
  })
}
