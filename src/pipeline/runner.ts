// The state that the parts of the pipeline share. Nothing outside this folder sees it.
import type { Config } from '../config/config.ts'
import type { Diagnostic } from '../diagnostics/diagnostic.ts'
import type { ImportKind, Resolution, Resolver } from '../resolve/resolution.ts'
import type { SourceMap } from '../sourcemap/source-map.ts'
import type { Pipeline } from './pipeline.ts'
import type { Loader, MaybePromise, Plugin, ResolveResult } from './plugin.ts'
import type { EmittedFile, Source } from './source.ts'
import type { Step } from './steps.ts'
import type { Stopwatch } from './timings.ts'

export interface Runner {
  config: Config
  resolver: Resolver
  pipeline: Pipeline
  steps(hook: string): Step[]
  matchExternal(specifier: string, importer: string | undefined): Resolution | undefined
  loaderOf(id: string): Loader | undefined
  resolve(request: ResolveRequest): MaybePromise<ResolveResult | undefined>
  /** With `until`, stops before that plugin's `transform`. */
  load(id: string, until?: Plugin): MaybePromise<Source>
  stopwatch: Stopwatch | undefined
  /** From hooks that work on no one module. */
  warnings: Diagnostic[]
  /** What plugins noted about modules, by id. */
  meta: Map<string, Record<string, unknown>>
  /** By ref. */
  emitted: Map<string, EmittedFile>
  /** Modules that a plugin loaded before the graph asked for them, so that no hook sees them twice. */
  preloaded: Map<string, Promise<Source>>
}

export interface ResolveRequest {
  specifier: string
  importer: string | undefined
  kind: ImportKind
  custom?: Record<string, unknown>
  /** The plugins that are waiting in `this.resolve`, each with what it asked. */
  waiting?: { plugin: Plugin; specifier: string; importer: string | undefined }[]
}

/** A module on its way through `load` and `transform`. */
export interface Draft {
  /** Its `loader` and `map` are set at the end. */
  source: Source
  loader: Loader | undefined
  /** In the order applied. */
  maps: SourceMap[]
  /** What maps and messages call `source.original`. */
  file: string
  until: Plugin | undefined
}

/** What one call of a hook is about. */
export interface Subject {
  draft?: Draft
  request?: ResolveRequest
  file?: string
}

export function fileOf({ draft, request, file }: Subject): string | undefined {
  return draft?.file ?? request?.importer ?? file
}

export function addMeta(runner: Runner, id: string, meta?: Record<string, unknown>): Record<string, unknown> {
  if (!runner.meta.has(id)) runner.meta.set(id, {})
  return Object.assign(runner.meta.get(id)!, meta)
}
