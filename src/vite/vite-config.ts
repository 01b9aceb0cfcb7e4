// The parts of Vite's config that Volt reads. Plugins may put anything else beside them.
import type { MaybePromise } from '../base/maybe-promise.ts'
import type { FileNamePattern } from '../config/config.ts'
import type { Logger } from './modules/logger.ts'

/** The Vite whose interface Volt follows. Plugins choose between old and new options by it. */
export const VITE_VERSION = '8.4.0'

export type Options = Record<string, unknown>
export type Patterns = string | RegExp | (string | RegExp)[]
export type Input = string | string[] | Record<string, string>

export interface VitePlugin extends Options {
  name: string
  enforce?: 'pre' | 'post'
}

export interface ViteEnv {
  command: 'build' | 'serve'
  mode: string
  isSsrBuild: boolean
  isPreview: boolean
}

export interface Alias {
  find: string | RegExp
  replacement: string
  customResolver?: unknown
}

export type Aliases = Alias[] | Record<string, string>

export interface ResolveOptions extends Options {
  alias?: Aliases
  conditions?: string[]
  extensions?: string[]
  mainFields?: string[]
  dedupe?: string[]
  preserveSymlinks?: boolean
  external?: true | string[]
  noExternal?: true | Patterns
}

export interface ChunkGroup extends Options {
  name: string | ((id: string, context: unknown) => string | null | undefined)
  test?: string | RegExp | ((id: string) => unknown)
  priority?: number
}

export interface RollupOutput extends Options {
  dir?: string
  format?: string
  name?: string
  globals?: Record<string, string> | ((name: string) => string)
  entryFileNames?: FileNamePattern
  chunkFileNames?: FileNamePattern
  assetFileNames?: FileNamePattern
  manualChunks?: Record<string, string[]> | ((id: string, context: unknown) => string | null | undefined)
  codeSplitting?: boolean | { groups?: ChunkGroup[] }
  advancedChunks?: { groups?: ChunkGroup[] }
  inlineDynamicImports?: boolean
  keepNames?: boolean
  preserveModules?: boolean
  preserveModulesRoot?: string
  exports?: string
}

export interface RollupOptions extends Options {
  input?: Input
  external?: Patterns | ((specifier: string, importer: string | undefined, isResolved: boolean) => unknown)
  output?: RollupOutput | RollupOutput[]
}

export interface Library {
  entry?: Input
  name?: string
  formats?: string[]
  fileName?: string | ((format: string, entry: string) => string)
  cssFileName?: string
}

export interface BuildOptions extends Options {
  lib?: Library | false
  ssr?: boolean | string
  ssrManifest?: boolean | string
  outDir?: string
  assetsDir?: string
  emptyOutDir?: boolean | null
  copyPublicDir?: boolean
  target?: string | string[] | false
  sourcemap?: boolean | 'hidden' | 'inline'
  minify?: boolean | string
  cssMinify?: boolean | string
  cssCodeSplit?: boolean
  manifest?: boolean | string
  assetsInlineLimit?: number | string | ((file: string, contents: Uint8Array) => boolean | undefined)
  /** Two names for one object, once the config is normalised. */
  rollupOptions?: RollupOptions
  rolldownOptions?: RollupOptions
}

export interface ProxyOptions extends Options {
  target: string | URL | { protocol?: string; host: string; port?: number | string }
  changeOrigin?: boolean
  secure?: boolean
  headers?: Record<string, string>
  rewrite?: (path: string) => string
}

export interface ServerOptions extends Options {
  host?: string | boolean
  port?: number | string
  strictPort?: boolean
  open?: boolean | string
  origin?: string
  allowedHosts?: string[] | true
  cors?: boolean | { origin?: unknown }
  headers?: Record<string, unknown>
  proxy?: Record<string, string | ProxyOptions>
  fs?: { allow?: string[]; strict?: boolean; deny?: string[] }
  watch?: { usePolling?: boolean; interval?: number } | null
}

export interface CssOptions extends Options {
  modules?: Options | false
  preprocessorOptions?: Record<string, Options>
  postcss?: string | { plugins?: unknown[] }
}

export interface ViteConfig extends Options {
  root?: string
  base?: string
  mode?: string
  input?: Input
  publicDir?: string | false
  envDir?: string | false
  envPrefix?: string | string[]
  logLevel?: string
  customLogger?: Logger
  define?: Options
  resolve?: ResolveOptions
  assetsInclude?: unknown
  css?: CssOptions
  esbuild?: Options | false
  oxc?: Options | false
  build?: BuildOptions
  server?: ServerOptions
  preview?: ServerOptions
  ssr?: Pick<ResolveOptions, 'external' | 'noExternal'> & { resolve?: ResolveOptions }
  environments?: Record<string, ViteConfig>
  plugins?: unknown[]
}

/** What `configResolved` is given: every default filled in. */
export interface ResolvedConfig extends ViteConfig {
  command: ViteEnv['command']
  mode: string
  root: string
  base: string
  env: Record<string, string | boolean>
  isProduction: boolean
  logger: Logger
  plugins: VitePlugin[]
  build: BuildOptions
  server: ServerOptions
}

export type ConfigExport = MaybePromise<ViteConfig> | ((env: ViteEnv) => MaybePromise<ViteConfig>)
