// The one module graph. A build uses it once; `build --watch` and the dev server keep it, and tell it what changed.
//
//   loading.ts   compiles a module and resolves its imports, each once
//   needs.ts     decides which modules are needed, and has them loaded
//   changes.ts   finds the modules that changed files reach
import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import type { CompiledModule, Compiler } from '../compile/compiled-module.ts'
import { type ImportRecord, OPAQUE_SUMMARY, type Summary } from '../compile/summary/summary.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { WatchedGlob } from '../pipeline/source.ts'
import type { Resolution } from '../resolve/resolution.ts'
import type { Watcher } from '../watch/watcher.ts'
import type { Stars } from './exports.ts'
import type { Need } from './needs.ts'
import { createWorkQueue, type WorkQueue } from './work-queue.ts'

export interface GraphModule {
  readonly id: string
  /** Set for an import that stays in the output. Such a module is never loaded. */
  external: { global: string | undefined; attributes: string } | undefined
  state: 'stale' | 'loading' | 'loaded'
  loading: Promise<void> | undefined
  /** The last version that compiled. Unset until there is one; every module that a build links has one. */
  compiled: CompiledModule
  /** That version's summary, or else one that may export any name. */
  summary: Summary
  loadErrors: Diagnostic[]
  /** By import record: what it resolved to, or null for nothing. Unset until it is asked. */
  resolutions: (Resolution | null | undefined)[]
  /** By import record. Unset where nothing was found, and for a re-export that nobody wants. */
  targets: (this | undefined)[]
  /** One entry for each record that leads here. */
  importers: this[]
  lazyImporters: this[]
  /** False where it may be left out if none of its exports is used. */
  sideEffects: boolean
  /** Set while it is needed. */
  need: Need | undefined
  /** What its `export *` lead to, once that has been asked. */
  stars: Stars<this> | undefined
}

export interface GraphOptions<Module extends GraphModule> {
  /** Lets the graph's user keep state of its own on each module. */
  extend(module: GraphModule): Module
  /** A build needs all that may ever run. The dev server waits until a browser asks for a lazy import or a worker. */
  needsLazyModules: boolean
  /** Gets the files that modules are made from. Without one, the graph cannot be told of changes. */
  watcher?: Watcher
  /** Part of each load, before the module is replaced. What it throws is the module's error. */
  onCompiled?(module: Module, compiled: CompiledModule): MaybePromise<void>
  /** A load has ended, with or without errors. */
  onLoaded?(module: Module): void
  /** The module has a new target, or has found that an import leads nowhere. */
  onResolved?(module: Module): void
}

export interface Graph<Module extends GraphModule = GraphModule> {
  pipeline: Pipeline
  compiler: Compiler
  options: GraphOptions<Module>
  /** By id. The order depends on timing, so walk from the entries where order matters. */
  modules: Map<string, Module>
  externals: Map<string, Module>
  /** The module of each entry, emitted chunk and worker, by the path that was asked for. Null where there is none. */
  entries: Map<string, Module | null>
  /** Why entries are null. */
  entryErrors: Diagnostic[]
  /** The modules that are made from each file, and the globs that each module is made from. */
  dependents: Map<string, Set<Module>>
  globs: Map<Module, WatchedGlob[]>
  /** Files such as tsconfig.json, which bear on every module. */
  settingsFiles: Set<string>
  /** The loads that are under way. */
  loads: Set<Promise<void>>
  work: WorkQueue
}

export function createGraph<Module extends GraphModule>(
  pipeline: Pipeline,
  compiler: Compiler,
  options: GraphOptions<Module>,
): Graph<Module> {
  return {
    pipeline,
    compiler,
    options,
    modules: new Map(),
    externals: new Map(),
    entries: new Map(),
    entryErrors: [],
    dependents: new Map(),
    globs: new Map(),
    settingsFiles: new Set(),
    loads: new Set(),
    work: createWorkQueue(),
  }
}

function createModule(id: string, external?: GraphModule['external']): GraphModule {
  return {
    id,
    external,
    state: external ? 'loaded' : 'stale',
    loading: undefined,
    compiled: undefined!,
    summary: OPAQUE_SUMMARY,
    loadErrors: [],
    resolutions: [],
    targets: [],
    importers: [],
    lazyImporters: [],
    sideEffects: external !== undefined,
    need: undefined,
    stars: undefined,
  }
}

export function moduleFor<Module extends GraphModule>(
  { modules, options }: Graph<Module>,
  id: string,
): Module {
  let module = modules.get(id)
  if (!module) modules.set(id, (module = options.extend(createModule(id))))
  return module
}

export function externalFor<Module extends GraphModule>(
  { externals, options }: Graph<Module>,
  { id, global }: Resolution,
  { attributes }: ImportRecord,
): Module {
  if (!externals.has(id)) externals.set(id, options.extend(createModule(id, { global, attributes })))
  return externals.get(id)!
}

function importersBy<Module extends GraphModule>(target: Module, { kind }: ImportRecord): Module[] {
  return kind === 'dynamic' ? target.lazyImporters : target.importers
}

export function connect<Module extends GraphModule>(module: Module, record: number, target: Module): void {
  if (module.targets[record]) return
  module.targets[record] = target
  importersBy(target, module.summary.records[record]).push(module)
}

export function disconnect(module: GraphModule): void {
  module.targets.forEach((target, record) => {
    const importers = target && importersBy(target, module.summary.records[record])
    importers?.splice(importers.lastIndexOf(module), 1)
  })
  module.targets = []
}

/** All that it imports in any way, apart from externals. */
export function importedModules<Module extends GraphModule>({ targets }: Module): Module[] {
  return targets.filter((target) => target !== undefined && !target.external) as Module[]
}

export function targetsOfKind<Module extends GraphModule>(
  module: Module,
  kind: ImportRecord['kind'],
): Module[] {
  const { targets, summary } = module
  return targets.filter((target, record) => target && summary.records[record].kind === kind) as Module[]
}

/** What has to be there for it to run: its static imports, and then what it requires. */
export function dependenciesOf<Module extends GraphModule>(module: Module): Module[] {
  const imported = targetsOfKind(module, 'import')
  return imported.length === module.targets.length
    ? imported
    : imported.concat(targetsOfKind(module, 'require'))
}

/** The modules themselves, and all that import them in any number of steps. */
export function ancestorsOf<Module extends GraphModule>(
  modules: Iterable<Module>,
  throughLazy = false,
): Set<Module> {
  const ancestors = new Set(modules)
  for (const module of ancestors) {
    for (const importer of module.importers) ancestors.add(importer)
    if (throughLazy) for (const importer of module.lazyImporters) ancestors.add(importer)
  }
  return ancestors
}
