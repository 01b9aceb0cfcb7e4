import type { EventEmitter } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { ServerOptions as HttpsOptions } from 'node:https'
import type { Loader, PluginOption } from '../pipeline/plugin.ts'
import type { Config, CssConfig, ExternalRule } from './config.ts'

export type Command = 'build' | 'dev'

export interface ConfigEnv {
  command: Command
  mode: string
}

export interface JsxOptions {
  runtime?: 'automatic' | 'classic'
  importSource?: string
  pragma?: string
  pragmaFrag?: string
  development?: boolean
}

export interface TailwindSource {
  base: string
  pattern: string
}

type Patterns = string | RegExp | (string | RegExp)[]
type Options = Record<string, unknown>

/** But for the first two, these are the options of @vitejs/plugin-vue. */
export interface VueOptions {
  vapor?: boolean
  compilerOptions?: Options
  include?: Patterns
  exclude?: Patterns
  isProduction?: boolean
  customElement?: boolean | Patterns
  script?: Options
  template?: Options
  style?: Options
  features?: Options
}

/** The options of @sveltejs/vite-plugin-svelte. They win over svelte.config.js. */
export interface SvelteOptions {
  configFile?: string | false
  include?: Patterns
  exclude?: Patterns
  extensions?: string[]
  preprocess?: object | object[]
  compilerOptions?: Options
  emitCss?: boolean
  onwarn?(warning: never, report: (warning: never) => void): void
  dynamicCompileOptions?(file: { filename: string; code: string; compileOptions: never }): unknown
}

export interface CssOptions {
  split?: boolean
  always?: boolean
  minify?: boolean
  modules?: CssConfig['modules']
  preprocessorOptions?: CssConfig['preprocessorOptions']
  postcss?: CssConfig['postcss']
}

export interface ProxyOptions {
  target: string
  changeOrigin?: boolean
  rewrite?: (path: string) => string
  secure?: boolean
  headers?: Record<string, string>
  /** A URL is served by Volt instead, and false gives a 404. A WebSocket comes with no `response`. */
  bypass?: (
    request: IncomingMessage,
    response: ServerResponse | undefined,
    options: ProxyOptions,
  ) => string | false | null | void | Promise<string | false | null | void>
  /** Gets the proxy once, to listen for `proxyReq`, `proxyRes`, `error` and its other events. */
  configure?: (proxy: EventEmitter, options: ProxyOptions) => void
  /** False keeps WebSockets from this backend. */
  ws?: boolean
  /** The rest are httpxy's options. `xfwd: false` sends no `X-Forwarded-*` headers. */
  xfwd?: boolean
  rewriteWsOrigin?: boolean
  agent?: object
  ssl?: object
  auth?: string
  prependPath?: boolean
  ignorePath?: boolean
  localAddress?: string
  hostRewrite?: string
  autoRewrite?: boolean
  protocolRewrite?: string
  cookieDomainRewrite?: string | false | Record<string, string>
  cookiePathRewrite?: string | false | Record<string, string>
  followRedirects?: boolean
  selfHandleResponse?: boolean
  timeout?: number
  proxyTimeout?: number
}

export interface ServerOptions {
  host?: string | boolean
  port?: number
  strictPort?: boolean
  https?: HttpsOptions
  headers?: Record<string, string | string[]>
  open?: boolean | string
  prefix?: string
  origin?: string
  watchDirs?: string[]
  reload?: string[]
  proxy?: string | Record<string, string | ProxyOptions>
  allow?: string[]
  allowedHosts?: string[] | true
  allowedOrigins?: (string | RegExp)[] | true
  cors?: boolean
  deny?: string[]
  ignore?: (string | RegExp | ((file: string) => unknown))[]
  appType?: 'spa' | 'mpa' | 'custom'
  hotUpdates?: boolean
  overlay?: boolean
  hotFile?: string
  poll?: boolean | number
}

/** An object gives the global of each name. */
type External = ExternalRule['match'] | Record<string, string>

/** What `volt.config.ts` exports. docs/config.md gives each key's meaning and default. */
export interface UserConfig {
  root?: string
  entry?: string | string[] | Record<string, string>
  outdir?: string
  assetsDir?: string
  base?: string
  publicDir?: string | false
  target?: string | string[]
  platform?: 'browser' | 'node'
  bundleDependencies?: boolean | (string | RegExp)[]
  format?: Config['format']
  preserveModules?: boolean
  globalName?: string
  workerFormat?: 'esm' | 'iife'
  fileNames?: Config['fileNames']
  emptyOutdir?: boolean
  minify?: boolean
  hash?: boolean
  codeSplitting?: boolean
  stableChunks?: boolean
  sourcemap?: boolean | 'hidden' | 'inline'
  mode?: string
  external?: External | External[]
  aliases?: Record<string, string> | { find: string | RegExp; replacement: string }[]
  resolveDirs?: string[]
  conditions?: string[]
  extensions?: string[]
  mainFields?: string[]
  dedupe?: string[]
  preserveSymlinks?: boolean
  nodeInterop?: boolean
  define?: Record<string, unknown>
  envPrefix?: string | string[]
  envDir?: string | false
  assetsInclude?: Patterns
  loaders?: Record<string, Loader>
  jsx?: JsxOptions
  inlineLimit?: Config['inlineLimit']
  keepNames?: boolean
  dropConsole?: boolean
  banner?: string
  footer?: string
  chunks?: Config['chunks']
  manifest?: string | boolean
  integrity?: boolean
  keep?: number
  compress?: ('gzip' | 'brotli')[]
  budgets?: number | Record<string, number>
  cacheDir?: string
  css?: CssOptions
  tailwind?: boolean | { css?: string; sources?: (string | TailwindSource)[] }
  vue?: VueOptions
  svelte?: SvelteOptions
  plugins?: PluginOption[]
  server?: ServerOptions
}
