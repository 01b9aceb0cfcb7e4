// The modules that the dev server knows. Each is compiled when a request first reaches it.
import type { Diagnostic } from '../diagnostics/diagnostic.ts'
import { isFileId, isInPackage, withoutQuery } from '../files/paths.ts'
import type { Compiler } from '../graph/module.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { EmittedAsset, WatchedGlob } from '../pipeline/source.ts'
import { createModule, type DevModule, type External, pathOf } from './dev-module.ts'
import type { Watcher } from './watcher.ts'

export interface Graph {
  pipeline: Pipeline
  compiler: Compiler
  watcher: Watcher
  byId: Map<string, DevModule>
  byPath: Map<string, DevModule>
  /** The modules that are made of a file, or depend on it. */
  byFile: Map<string, Set<DevModule>>
  globs: Map<DevModule, WatchedGlob[]>
  loading: Set<DevModule>
  /** Those with errors. */
  broken: Set<DevModule>
  /** Installed modules that are broken, or need one that is. */
  unrunnable: Set<DevModule>
  workers: Set<DevModule>
  /** Emitted assets, by ref. */
  assets: Map<string, EmittedAsset>
  /** Assets that modules refer to, each with the revision at which the file last changed. */
  assetFiles: Map<string, number>
  /** Counts the changes that a tab may have to catch up on. */
  revision: number
  /** The modules that have a factory other than their first. */
  revised: Set<DevModule>
  warn(warning: Diagnostic): void
}

const INDEX_FILE = /\/index(\.[jt]sx?)$/

export function createGraph(parts: Pick<Graph, 'pipeline' | 'compiler' | 'watcher' | 'warn'>): Graph {
  return {
    ...parts,
    byId: new Map(),
    byPath: new Map(),
    byFile: new Map(),
    globs: new Map(),
    loading: new Set(),
    broken: new Set(),
    unrunnable: new Set(),
    workers: new Set(),
    assets: new Map(),
    assetFiles: new Map(),
    revision: 0,
    revised: new Set(),
  }
}

export function moduleFor(graph: Graph, id: string): DevModule {
  let module = graph.byId.get(id)
  if (module) return module
  module = createModule(id, pathOf(graph.pipeline.config, id))
  graph.byId.set(id, module)
  graph.byPath.set(module.path, module)
  if (isFileId(id)) dependOn(graph, module, withoutQuery(id))
  return module
}

export function externalFor(graph: Graph, external: External): DevModule {
  const path = `/@external/${encodeURIComponent(external.specifier)}`
  if (!graph.byPath.has(path)) {
    graph.byPath.set(path, { ...createModule(external.specifier, path), external, state: 'linked' })
  }
  return graph.byPath.get(path)!
}

/** Installed packages are not watched: a change of the lockfile stands for them all. */
export function dependOn(graph: Graph, module: DevModule, file: string, readAt?: number): void {
  if (isInPackage(file)) return
  const dependents = graph.byFile.get(file)
  if (dependents) dependents.add(module)
  else graph.byFile.set(file, new Set([module]))
  graph.watcher.addFile(file, readAt)
  // A new `button.js` would take the place of `button/index.js`.
  if (INDEX_FILE.test(file)) graph.watcher.addFile(file.replace(INDEX_FILE, '$1'))
}

export function setImports(module: DevModule, dependencies: DevModule[], lazy: DevModule[]): void {
  for (const imported of module.dependencies) imported.importers.delete(module)
  for (const imported of module.lazy) imported.lazyImporters?.delete(module)
  for (const imported of dependencies) imported.importers.add(module)
  for (const imported of lazy) (imported.lazyImporters ??= new Set()).add(module)
  module.dependencies = dependencies
  module.lazy = lazy
}

export function noteErrors(graph: Graph, module: DevModule): void {
  if (module.loadErrors.length + module.linkErrors.length > 0) graph.broken.add(module)
  else graph.broken.delete(module)
}
