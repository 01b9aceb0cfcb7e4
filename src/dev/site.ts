// All that the dev server knows from one load of the config. A restart makes a new site.
import { randomUUID } from 'node:crypto'
import type { Config } from '../config/config.ts'
import { type Diagnostic, warningOf } from '../diagnostics/diagnostic.ts'
import { createCompiler } from '../graph/compiler.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { closureOf, type DevModule, errorsOf } from './dev-module.ts'
import { createGraph, type Graph, moduleFor } from './graph.ts'
import { linkModules } from './linking.ts'
import { loadClosure } from './loading.ts'
import type { Log } from './log.ts'
import { createPackStore, type PackStore } from './packs.ts'
import { createForwarder, type Forwarder } from './proxy.ts'
import { isInstalled, neededBy } from './unused-modules.ts'
import type { Watcher } from './watcher.ts'

/** A stylesheet that a `<link>` has asked for: all the styles that a module reaches. */
export interface Sheet {
  module: DevModule
  /** The revision and the time at which it last changed. */
  changedAt: number
  changedTime: number
  /** Whether the last request for it failed. */
  failed: boolean
  /** Whether it has URLs of the page's origin, and the last request did not tell which that is. */
  lacksPageOrigin?: boolean
}

export interface Site {
  config: Config
  pipeline: Pipeline
  graph: Graph
  packs: PackStore
  forwarder: Forwarder
  log: Log
  session: string
  /** When it began to answer requests. */
  startedAt: number
  /** The config's entries. */
  entries: Set<DevModule>
  /** The modules that have been asked for: true for an entry, false for a lazy import. */
  requested: Map<DevModule, boolean>
  /** By the path that they were asked for under. */
  sheets: Map<string, Sheet>
  /** The files of `publicDir` that have been served. */
  publicFiles: Set<string>
  /** Errors that belong to no module, such as a broken config's. They last until the next change. */
  errors: Diagnostic[]
  /** The errors that the terminal has shown and that still hold. */
  reported: Set<string>
  /** The revision at which every tab last had to reload. */
  reloadAt: number
  /** Set while changes are being applied. Requests wait for it. */
  updating?: Promise<void>
  /** Told when a request has compiled something, or has met errors. */
  onCompiled(): void
}

export function createSite(pipeline: Pipeline, watcher: Watcher, log: Log): Site {
  const warned = new Set<string>()
  const warn = (warning: Diagnostic): void => {
    const key = `${warning.location?.file ?? warning.file} ${warning.message}`
    if (!warned.has(key)) log.report(warning)
    warned.add(key)
  }
  return {
    config: pipeline.config,
    pipeline,
    graph: createGraph({ pipeline, compiler: createCompiler(pipeline), watcher, warn }),
    packs: createPackStore(),
    forwarder: createForwarder(warn),
    log,
    session: randomUUID(),
    startedAt: Date.now(),
    entries: new Set(),
    requested: new Map(),
    sheets: new Map(),
    publicFiles: new Set(),
    errors: [],
    reported: new Set(),
    reloadAt: 0,
    onCompiled() {},
  }
}

/** An entry that is missing may be created later, so this runs again when files come and go. */
export async function resolveEntries({ config, pipeline, graph, entries }: Site): Promise<void> {
  for (const { path } of config.entries) {
    const resolution = await pipeline.resolve(path, undefined, 'entry')
    if (resolution) entries.add(moduleFor(graph, resolution.id))
    else if (!graph.byId.has(path)) {
      const { code, message, notes } = pipeline.resolver.explain(path, undefined, 'entry')
      graph.warn(warningOf(code, message, { notes }))
    }
  }
}

/** Waits until every change to a file so far has been applied. */
export async function settled(site: Site): Promise<void> {
  await site.graph.watcher.flush()
  while (site.updating) await site.updating
}

/** Compiles and links all that the roots reach. On return no update is under way. */
export async function compile(site: Site, roots: DevModule[]): Promise<void> {
  await settled(site)
  for (;;) {
    const unlinked = await loadClosure(site.graph, roots)
    if (unlinked.length === 0 && !site.updating) return
    // A change that came in meanwhile may have left some of them with other imports.
    if (site.updating) await settled(site)
    else if (unlinked.every(({ dependencies }) => dependencies.every(isLoaded))) {
      linkModules(site.graph, unlinked)
      return site.onCompiled()
    }
  }
}

function isLoaded({ state }: DevModule): boolean {
  return state === 'loaded' || state === 'linked'
}

/** Compiles all that the entries can ever load, which is what decides whether a file may be served. */
export async function compileEverything(site: Site): Promise<void> {
  const { graph } = site
  for (;;) {
    const waiting = [...graph.byId.values()].filter(({ state }) => state !== 'linked')
    if (waiting.length === 0) return
    await compile(site, waiting)
  }
}

export function errorsReaching({ graph }: Site, roots: DevModule[]): Diagnostic[] {
  if (graph.broken.size === 0) return []
  const broken = closureOf(roots).filter((module) => graph.broken.has(module))
  const needed = broken.some(isInstalled) ? neededBy(roots, null) : undefined
  return broken.filter((module) => !isInstalled(module) || needed!.has(module)).flatMap(errorsOf)
}

/** A lazy module that nothing imports any more is of no concern, whatever is wrong with it. */
export function isStillImported(module: DevModule): boolean {
  return Boolean(module.lazyImporters?.size)
}

/** Prints the errors that stand in the way of something requested, each once while it lasts. */
export function reportErrors(site: Site): Diagnostic[] {
  const roots = [...site.requested].filter(([module, isEntry]) => isEntry || isStillImported(module))
  const errors = [
    ...site.errors,
    ...errorsReaching(
      site,
      roots.map(([module]) => module),
    ),
  ]
  const { reported } = site
  site.reported = new Set()
  for (const error of errors) {
    const key = JSON.stringify(error)
    if (!reported.has(key) && !site.reported.has(key)) site.log.report(error)
    site.reported.add(key)
  }
  if (reported.size > 0 && errors.length === 0) site.log.event('fixed', 'no errors are left')
  return errors
}

/** Makes a module ready to be served, and gives the errors that stand in the way. */
export async function prepare(site: Site, root: DevModule, isEntry: boolean): Promise<Diagnostic[]> {
  if (!site.requested.get(root)) site.requested.set(root, isEntry)
  await compile(site, [root])
  const errors = errorsReaching(site, [root])
  if (errors.length > 0) site.onCompiled()
  return errors
}
