// All that the dev server knows from one load of the config. A restart makes a new session.
import { randomUUID } from 'node:crypto'
import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../base/diagnostics/thrown.ts'
import type { Config } from '../config/config.ts'
import { createCompiler } from '../graph/compiler.ts'
import { createGraph, type Graph } from '../graph/graph.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { EmittedAsset } from '../pipeline/source.ts'
import type { Watcher } from '../watch/watcher.ts'
import { closureOf, createDevModule, type DevModule, errorsOf } from './dev-module.ts'
import { publishFiles } from './emitted-files.ts'
import { createForwarder, type Forwarder } from './http/proxy.ts'
import type { Log } from './log.ts'
import type { ServerSide } from './server-side/loader.ts'
import { createPackStore, type PackStore } from './packs/packs.ts'
import { openStoredPacks, type StoredPacks } from './packs/stored-packs.ts'
import { inTurns } from './turns.ts'

/** A stylesheet that a `<link>` has asked for: all the styles that a module reaches. */
export interface LinkedSheet {
  module: DevModule
  /** The revision and the time at which it last changed. */
  changedAt: number
  changedTime: number
  /** Whether the last request for it failed. */
  failed: boolean
  /** Whether it has URLs of the page's origin, and the last request did not tell which that is. */
  lacksPageOrigin?: boolean
}

export interface Session {
  config: Config
  pipeline: Pipeline
  graph: Graph<DevModule>
  watcher: Watcher
  /** The graph's modules and externals, by their `path`. */
  byPath: Map<string, DevModule>
  /** Those that were loaded, or gained an import, since they were last linked. */
  unlinked: Set<DevModule>
  /** Those with errors. */
  broken: Set<DevModule>
  workers: Set<DevModule>
  /** Emitted assets, by ref. */
  assets: Map<string, EmittedAsset>
  /** Assets that modules refer to, each with the revision at which the file last changed. */
  assetFiles: Map<string, number>
  /** Counts the changes that a tab may have to catch up on. */
  revision: number
  /** The modules that have a factory other than their first. */
  revised: Set<DevModule>
  packs: PackStore
  storedPacks: StoredPacks
  /** Set for a while after a restart: finds a pack of the session before. */
  earlierPack?: (hash: string) => Buffer | undefined
  forwarder: Forwarder
  log: Log
  /** A tab that meets another id reloads. */
  id: string
  /** When it began to answer requests. */
  startedAt: number
  /** The config's entries. */
  entries: Set<DevModule>
  /** The modules that have been asked for: true for an entry, false for a lazy import. */
  requested: Map<DevModule, boolean>
  /** By the path that they were asked for under. */
  sheets: Map<string, LinkedSheet>
  /** The files of `publicDir` that have been served. */
  publicFiles: Set<string>
  /** Errors that belong to no module, such as a broken config's. They last until the next change. */
  errors: Diagnostic[]
  /** The errors that the terminal has shown and that still hold. */
  reported: Set<string>
  /** The revision at which every tab last had to reload. */
  reloadAt: number
  /** Set once a module has been loaded in this process. */
  serverSide?: ServerSide
  /** Set while changes are being applied. Requests wait for it. */
  updating?: Promise<void>
  /** Told when a request has compiled something, or has met errors. */
  onCompiled(): void
  /** Prints a warning, once. */
  warn(warning: Diagnostic): void
  /** Shows an error in every tab until the next change. */
  showError(error: unknown): void
}

export async function createSession(pipeline: Pipeline, watcher: Watcher, log: Log): Promise<Session> {
  const storedPacks = await openStoredPacks(pipeline.config)
  const warned = new Set<string>()
  const warn = (warning: Diagnostic): void => {
    const key = `${warning.location?.file ?? warning.file} ${warning.message}`
    if (!warned.has(key)) log.report(warning)
    warned.add(key)
  }
  const compiler = createCompiler(pipeline)
  const graph = createGraph<DevModule>(
    pipeline,
    { ...compiler, compile: inTurns(compiler.compile) },
    {
      needsLazyModules: false,
      watcher,
      extend(bare) {
        const module = createDevModule(pipeline.config, bare)
        session.byPath.set(module.path, module)
        return module
      },
      onCompiled: (module, compiled) => publishFiles(session, module, compiled),
      onLoaded: (module) => void session.unlinked.add(module),
      onResolved: (module) => void session.unlinked.add(module),
    },
  )
  const session: Session = {
    config: pipeline.config,
    pipeline,
    graph,
    watcher,
    byPath: new Map(),
    unlinked: new Set(),
    broken: new Set(),
    workers: new Set(),
    assets: new Map(),
    assetFiles: new Map(),
    revision: 0,
    revised: new Set(),
    packs: createPackStore(storedPacks),
    storedPacks,
    forwarder: createForwarder(warn),
    log,
    id: randomUUID(),
    startedAt: Date.now(),
    entries: new Set(),
    requested: new Map(),
    sheets: new Map(),
    publicFiles: new Set(),
    errors: [],
    reported: new Set(),
    reloadAt: 0,
    onCompiled() {},
    warn,
    showError(error) {
      session.errors.push(...diagnosticsOf(error))
      session.onCompiled()
    },
  }
  return session
}

export function errorsReaching({ broken }: Session, roots: DevModule[]): Diagnostic[] {
  return broken.size === 0 ? [] : closureOf(roots).flatMap(errorsOf)
}

/** A lazy module that nothing imports any more is of no concern, whatever is wrong with it. */
export function isStillImported(module: DevModule): boolean {
  return module.lazyImporters.length > 0
}

/** Prints the errors that stand in the way of something requested, each once while it lasts. */
export function reportErrors(session: Session): Diagnostic[] {
  const roots = [...session.requested].filter(([module, isEntry]) => isEntry || isStillImported(module))
  const errors = [
    ...session.errors,
    ...errorsReaching(
      session,
      roots.map(([module]) => module),
    ),
  ]
  const { reported } = session
  session.reported = new Set()
  for (const error of errors) {
    const key = JSON.stringify(error)
    if (!reported.has(key) && !session.reported.has(key)) session.log.report(error)
    session.reported.add(key)
  }
  if (reported.size > 0 && errors.length === 0) session.log.event('fixed', 'no errors are left')
  return errors
}

export function packScriptOf({ packs, storedPacks, earlierPack }: Session, hash: string): Buffer | undefined {
  return packs.get(hash)?.script ?? storedPacks.scriptOf(hash) ?? earlierPack?.(hash)
}
