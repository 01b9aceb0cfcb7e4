import type { EventEmitter } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Loader, PluginOption } from '../pipeline/plugin.ts'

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

export interface VueOptions {
  vapor?: boolean
  compilerOptions?: Record<string, unknown>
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
  /** WebSockets always pass. */
  ws?: true
}

export interface ServerOptions {
  host?: string | boolean
  port?: number
  prefix?: string
  origin?: string
  watchDirs?: string[]
  reload?: string[]
  proxy?: string | Record<string, string | ProxyOptions>
  allow?: string[]
  allowedHosts?: string[] | true
  allowedOrigins?: (string | RegExp)[]
  hotFile?: string
  poll?: boolean | number
}

/** What `volt.config.ts` exports. docs/config.md gives each key's meaning and default. */
export interface UserConfig {
  root?: string
  entry?: string | string[] | Record<string, string>
  outdir?: string
  assetsDir?: string
  base?: string
  publicDir?: string | false
  target?: string | string[]
  format?: 'esm' | 'iife'
  globalName?: string
  minify?: boolean
  hash?: boolean
  codeSplitting?: boolean
  sourcemap?: boolean | 'hidden' | 'inline'
  mode?: string
  external?: string | RegExp | (string | RegExp | Record<string, string>)[] | Record<string, string>
  aliases?: Record<string, string> | { find: string | RegExp; replacement: string }[]
  resolveDirs?: string[]
  conditions?: string[]
  extensions?: string[]
  mainFields?: string[]
  dedupe?: string[]
  define?: Record<string, unknown>
  envPrefix?: string | string[]
  loaders?: Record<string, Loader>
  jsx?: JsxOptions
  inlineLimit?: number
  keepNames?: boolean
  dropConsole?: boolean
  banner?: string
  footer?: string
  chunks?: Record<string, string[]>
  manifest?: string | boolean
  keep?: number
  compress?: ('gzip' | 'brotli')[]
  budgets?: number | Record<string, number>
  cacheDir?: string
  tailwind?: boolean | { css?: string; sources?: (string | TailwindSource)[] }
  vue?: VueOptions
  plugins?: PluginOption[]
  server?: ServerOptions
}
