// The state that the parts of the pipeline share. Nothing outside this folder sees it.
import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import type { Caches } from '../cache/caches.ts'
import type { Config } from '../config/config.ts'
import type { ImportKind, Resolution, Resolver } from '../resolve/resolution.ts'
import type { PluginHook } from './hooks.ts'
import type { Pipeline, ViteContext } from './pipeline.ts'
import type { Loader, Plugin, ResolveResult } from './plugin.ts'
import type { EmittedFile, Source } from './source.ts'

export interface PipelineState {
  config: Config
  resolver: Resolver
  pipeline: Pipeline
  vite: ViteContext | undefined
  hooks(name: string): PluginHook[]
  matchExternal(specifier: string, importer: string | undefined): Resolution | undefined
  loaderOf(id: string): Loader | undefined
  resolve(request: ResolveRequest): MaybePromise<ResolveResult | undefined>
  /** With `until`, stops before that plugin's `transform`. */
  load(id: string, until?: Plugin): MaybePromise<Source>
  /** Set before any hook runs. */
  caches: Caches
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
  /** The plugin whose `load` gave compiled code, which the plugins before it are not shown. */
  compiledBy?: Plugin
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

export function addMeta(
  state: PipelineState,
  id: string,
  meta?: Record<string, unknown>,
): Record<string, unknown> {
  if (!state.meta.has(id)) state.meta.set(id, {})
  return Object.assign(state.meta.get(id)!, meta)
}
