import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import type { Profile } from '../base/profile.ts'
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import type { OutputBundle, RenderedChunk } from '../build/emit/output.ts'
import type { Caches } from '../cache/caches.ts'
import type { ScriptResult } from '../compile/compile-script.ts'
import type { Config } from '../config/config.ts'
import type { ImportKind, Resolution, Resolver } from '../resolve/resolution.ts'
import type { ModuleInfo, OutputOptions, Plugin, PluginContext } from './plugin.ts'
import type { EmittedFile, Source, Style, WatchedGlob } from './source.ts'

/** What the build or the dev server answers for plugins. A build gives a new one as it learns more. */
export interface PipelineHost {
  readonly moduleIds: () => Iterable<string>
  readonly moduleInfo: (id: string) => Omit<ModuleInfo, 'meta'> | undefined
  readonly fileName: (file: EmittedFile) => string
  /** Told of each file that a hook emits outside `load` and `transform`. */
  readonly onEmit: (file: EmittedFile) => void
}

/** What users' hooks find on `this` for Vite's sake. */
export interface ViteContext {
  version: string
  environment: object
}

/** The configs of one list, which are built one after another. */
export interface Group {
  configs: Config[]
  /** What any of them has compiled, by module id. */
  scripts: Map<string, { key: string; result: ScriptResult }>
}

interface LifecycleHooks {
  buildStart: [options: { input: string[] }]
  buildEnd: [error?: Error]
  renderStart: [options: OutputOptions]
  renderStyles: [styles: Map<string, Style>, fileName: string, options: OutputOptions]
  generateBundle: [options: OutputOptions, bundle: OutputBundle, isWrite: boolean]
  writeBundle: [options: OutputOptions, bundle: OutputBundle]
  closeBundle: []
  watchChange: [file: string, change: { event: 'create' | 'update' | 'delete' }]
}

/** Runs the plugins, for the build and for dev alike. Its methods throw VoltErrors. */
export interface Pipeline {
  config: Config
  /** Set where it is built with other configs. */
  group?: Group
  /** For a dev server: opens the pipeline of the modules that run in its own process. */
  openServerSide?(): Promise<Pipeline>
  resolver: Resolver
  /** Built-ins and the user's, in the order that they run. */
  plugins: Plugin[]
  readonly host: PipelineHost
  /** From now on, `host` answers what plugins ask about modules and files. */
  useHost(host: PipelineHost): void
  /** Whether every plugin of the user's is `cacheable` and has no other hooks, so that a build need not run. */
  cacheable: boolean
  /** Set with `VOLT_PROFILE`. */
  profile: Profile | undefined
  /** Settles once the disk cache is open. Hooks wait for that. */
  caches: Promise<Caches>
  /** Both are synchronous when no hook's filter matches, or when those that match are. */
  resolve(
    specifier: string,
    importer: string | undefined,
    kind: ImportKind,
  ): MaybePromise<Resolution | undefined>
  /** Whether what `resolve` gives for this specifier may be remembered: no hook that is not `cacheable` sees it. */
  isResolveCacheable(specifier: string): boolean
  load(id: string): MaybePromise<Source>
  /** Loads a module before the build starts. If it is a stylesheet, the build is then given this result. */
  preload(id: string): Promise<Source>
  transformHtml: PluginContext['transformHtml']
  /** `maps` are in the order that the hooks ran. */
  renderChunk(
    code: string,
    chunk: RenderedChunk,
    options: OutputOptions,
  ): Promise<{ code: string; maps: SourceMap[] }>
  run<Name extends keyof LifecycleHooks>(name: Name, ...args: LifecycleHooks[Name]): Promise<void>
  /** The warnings of hooks other than `load` and `transform`, since the last call. */
  takeWarnings(): Diagnostic[]
  /** The files and folders that those hooks have asked to watch. */
  watchFiles: string[]
  watchGlobs: WatchedGlob[]
}
