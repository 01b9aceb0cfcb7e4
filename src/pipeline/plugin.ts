import type { Program } from 'oxc-parser'
import type { DiagnosticCode } from '../base/diagnostics/codes.ts'
import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import type { MaybePromise } from '../base/maybe-promise.ts'
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import type { OutputBundle, RenderedChunk } from '../build/emit/output.ts'
import type { Config } from '../config/config.ts'
import type { ImportKind, Resolution, TsOptions } from '../resolve/resolution.ts'
import type { EmittedAsset, EmittedScript, ScriptLoader, Style, WatchedGlob } from './source.ts'

type Nothing = null | undefined | void

/** How a module's text is to be read. `file` and `dataurl` make assets; `empty` ignores the contents. */
export type Loader = ScriptLoader | 'json' | 'css' | 'text' | 'file' | 'dataurl' | 'empty'

type Patterns = string | RegExp | (string | RegExp)[]
export type PatternFilter = Patterns | { include?: Patterns; exclude?: Patterns }

export interface HookFilter {
  /** Globs or regular expressions, for the id or in `resolve` the specifier. */
  id?: PatternFilter
  /** Substrings or regular expressions. */
  code?: PatternFilter
  /** What the text is at this point of the chain. */
  loader?: Loader[]
  /** Rolldown's name for `loader`. */
  moduleType?: string[] | { include?: string[] }
}

export type Hook<Args extends unknown[], Result = Nothing> =
  | HookHandler<Args, Result>
  | { filter?: HookFilter; order?: 'pre' | 'post' | null; handler: HookHandler<Args, Result> }

export type HookHandler<Args extends unknown[], Result> = (
  this: PluginContext,
  ...args: Args
) => MaybePromise<Result | Nothing>

export interface CodeResult {
  code: string
  /** Back to the code that the hook was given, or for `load` to the user's files. Null: nothing moved. */
  map?: Partial<SourceMap> | string | null
  /** What `code` is, where that has changed. */
  loader?: Loader
  /** Rolldown's name for `loader`. */
  moduleType?: string
  /** The module's CSS, with a map back to the user's files (see `getCombinedSourcemap`). `code` starts afresh. */
  style?: Style
  /** From `load`: the plugins before this one have seen the text that it was compiled from, and are not shown it. */
  isCompiled?: boolean
  /** Adds React Fast Refresh's `$RefreshReg$` and `$RefreshSig$` calls when the module is compiled. */
  refresh?: boolean
  moduleSideEffects?: boolean | null
  meta?: Record<string, unknown>
}

export interface ResolveOptions {
  kind: ImportKind
  isEntry: boolean
  /** Whether the output is for a server. */
  ssr: boolean
  attributes: Record<string, string>
  /** What the plugin that called `this.resolve` wants to tell other plugins. */
  custom?: Record<string, unknown>
}

export interface ResolveResult extends Resolution {
  moduleSideEffects?: boolean | null
  meta?: Record<string, unknown>
}

type ResolveHook = Hook<
  [specifier: string, importer: string | undefined, options: ResolveOptions],
  string | false | ResolveResult
>

/** Text for the start or the end of each chunk. */
type AddonHook = string | Hook<[chunk: RenderedChunk], string>

export interface HtmlPage {
  file: string
  path: string
  bundle?: OutputBundle
}

export interface ModuleInfo {
  id: string
  code: string | null
  isEntry: boolean
  isExternal: boolean
  importedIds: string[]
  dynamicallyImportedIds: string[]
  importers: string[]
  dynamicImporters: string[]
  meta: Record<string, unknown>
}

/** A Diagnostic is shown as it is. A position is an offset, or a line from 1 and a column from 0, in the hook's code. */
export type Problem = string | Error | Diagnostic | { message: string }
export type Position = number | { line: number; column: number }

/** Gives the id that a specifier leads to. */
export type SyncResolve = (specifier: string, importer: string, kind: ImportKind) => string | undefined

export interface PluginContext {
  config: Config
  meta: { rollupVersion: string; viteVersion?: string; watchMode: boolean }
  /** Vite's name for what is being built, for the plugins that were written for it. */
  environment?: object
  resolve(
    specifier: string,
    importer?: string,
    options?: Partial<ResolveOptions> & { skipSelf?: boolean },
  ): Promise<ResolveResult | null>
  /**
   * For a compiler that cannot wait for `resolve`: runs `work` with a function that answers at once. An async
   * hook has its say afterwards, and where that changes an answer, `work` runs again.
   */
  withSyncResolve<Result>(work: (resolve: SyncResolve) => MaybePromise<Result>): Promise<Result>
  /** Why `resolve` found nothing. */
  explainUnresolved(
    specifier: string,
    importer?: string,
    kind?: ImportKind,
  ): Pick<Diagnostic, 'message' | 'notes'> & { code: DiagnosticCode }
  /** What the tsconfig that covers a file says about compiling it. */
  tsOptions(file: string): TsOptions
  /** Runs another module through `load` and `transform`. */
  load(module: { id: string; resolveDependencies?: boolean }): Promise<ModuleInfo>
  /**
   * A module's text as this plugin's `transform` would be given it, after `load` and the plugins before it.
   * What that text depends on, the current module then depends on too.
   */
  loadInput(id: string): Promise<{ code: string; map?: SourceMap }>
  /** Keeps this one module out of the cache, though the plugin is `cacheable`. */
  uncacheable(): void
  addWatchFile(file: string): void
  getWatchFiles(): string[]
  addWatchGlob(glob: WatchedGlob): void
  /** Gives the file's ref. */
  emitFile(file: Omit<EmittedAsset, 'ref'> | Omit<EmittedScript, 'ref'>): string
  setAssetSource(ref: string, source: string | Uint8Array): void
  /** The path in `outdir` of an emitted file. */
  getFileName(ref: string): string
  getModuleInfo(id: string): ModuleInfo | null
  getModuleIds(): IterableIterator<string>
  /** In `transform`: the map from the code that the hook was given back to the user's files. */
  getCombinedSourcemap(): SourceMap
  parse(code: string, options?: { lang?: ScriptLoader }): Program
  /** Runs the `transformHtml` hooks: for `pre` those with that `order`, and for `post` all the others. */
  transformHtml(stage: 'pre' | 'post', html: string, page: HtmlPage): Promise<string>
  debug(problem: Problem): void
  info(problem: Problem): void
  warn(problem: Problem, position?: Position): void
  error(problem: Problem, position?: Position): never
}

export interface OutputOptions {
  dir: string
  format: 'es' | 'cjs' | 'umd' | 'iife'
  sourcemap: boolean | 'hidden' | 'inline'
}

export interface Plugin {
  name: string
  /** Whatever the plugin offers to other plugins. */
  api?: unknown
  enforce?: 'pre' | 'post'
  apply?: 'build' | 'serve'
  /**
   * Promises that `resolve`, `load` and `transform` depend only on their arguments, the config and what
   * they pass to `addWatchFile` and `addWatchGlob`, and leave no state behind that a later hook needs.
   * Their results may then come from the cache. `env` lists the environment variables that it reads.
   */
  cacheable?: boolean | { env: string[] }
  /** False for a built-in whose hooks are quicker than the cache, or that stores the results of its parts itself. */
  storesResults?: false
  /** Set on those that Volt makes to carry out a Vite config, which leave nothing running. */
  isBridge?: boolean
  buildStart?: Hook<[options: { input: string[] }]>
  resolve?: ResolveHook
  /** Rollup's name for `resolve`. */
  resolveId?: ResolveHook
  load?: Hook<[id: string, options: { ssr: boolean }], string | CodeResult>
  transform?: Hook<
    [code: string, id: string, options: { ssr: boolean; moduleType: string }],
    string | CodeResult
  >
  /** Changes an HTML entry's text, before Volt reads it (`order: 'pre'`) or after its tags were added. */
  transformHtml?: Hook<[html: string, page: HtmlPage], string>
  buildEnd?: Hook<[error?: Error]>
  renderStart?: Hook<[options: OutputOptions]>
  banner?: AddonHook
  intro?: AddonHook
  outro?: AddonHook
  footer?: AddonHook
  renderChunk?: Hook<[code: string, chunk: RenderedChunk, options: OutputOptions], string | CodeResult>
  /** May set and add to a stylesheet's parts, by module id, before they are joined, minified and hashed. */
  renderStyles?: Hook<[styles: Map<string, Style>, fileName: string, options: OutputOptions]>
  generateBundle?: Hook<[options: OutputOptions, bundle: OutputBundle, isWrite: boolean]>
  writeBundle?: Hook<[options: OutputOptions, bundle: OutputBundle]>
  closeBundle?: Hook<[]>
  watchChange?: Hook<[file: string, change: { event: 'create' | 'update' | 'delete' }]>
}

export type PluginOption = MaybePromise<Plugin | false | null | undefined | PluginOption[]>
