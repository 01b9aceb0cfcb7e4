// The module `vite`, as configs and plugins import it.
import type { ServerResponse } from 'node:http'
import { lookup } from 'mrmime'
import { fail, messageOf } from '../../base/diagnostics/diagnostic.ts'
import { absolutePath } from '../../base/files/paths.ts'
import { withPrefix } from '../../config/env.ts'
import { ROLLUP_VERSION } from '../../pipeline/context.ts'
import { isPlainObject, listOf, mergeAlias, mergeConfig } from '../merge-config.ts'
import {
  CLIENT_CONDITIONS,
  CLIENT_MAIN_FIELDS,
  LOOPBACK_ORIGINS,
  SERVER_CONDITIONS,
  SERVER_MAIN_FIELDS,
} from '../options/defaults.ts'
import { groupByEnforce } from '../plugin-hooks.ts'
import { readEnvOf } from '../resolved-config.ts'
import { type Options, VITE_VERSION, type ViteConfig, type VitePlugin } from '../vite-config.ts'
import { createFilter, isCSSRequest, normalizePath, searchForWorkspaceRoot } from './file-helpers.ts'
import { createLogger } from './logger.ts'
import { parseAst, transformWithEsbuild, transformWithOxc } from './script-helpers.ts'

/** Importing a name that a module lacks is a syntax error, so these exist and fail only when they are used. */
const ABSENT =
  `BuildEnvironment DevEnvironment Visitor createBuilder createFetchableDevEnvironment createRunnableDevEnvironment
  createServerHotChannel createServerModuleRunner createServerModuleRunnerTransport esmExternalRequirePlugin
  fetchModule formatPostcssSourceMap isFileLoadingAllowed isFileServingAllowed minify minifySync
  moduleRunnerTransform optimizeDeps parse parseSync preview runnerImport
  createViteRuntime getDepOptimizationConfig isDepsOptimizerEnabled resolveBaseUrl resolvePackageData resolvePackageEntry`.split(
    /\s+/,
  )

function absent(name: string): () => never {
  return function (): never {
    fail('vite-unsupported', `The config or a plugin uses ${name}() from "vite", which Volt does not have`, {
      notes: ['docs/vite.md lists what Volt supplies in place of Vite.'],
    })
  }
}

/** A function whose code is loaded when it is first called. */
function later<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => unknown>,
): (...args: Args) => Promise<unknown> {
  return async (...args) => (await load())(...args)
}

function withFilter(plugin: VitePlugin, filters: Options): VitePlugin {
  for (const [name, filter] of Object.entries(filters)) {
    const hook = plugin[name]
    if (hook) plugin[name] = { ...(isPlainObject(hook) ? hook : { handler: hook }), filter }
  }
  return plugin
}

function perEnvironmentState(create: (environment: unknown) => unknown): (context: Options) => unknown {
  const states = new Map<unknown, unknown>()
  return ({ environment }) => {
    if (!states.has(environment)) states.set(environment, create(environment))
    return states.get(environment)
  }
}

function send(
  _request: unknown,
  response: ServerResponse,
  body: string | Uint8Array,
  type: string,
  { headers = {} } = {},
): void {
  response
    .writeHead(200, { 'content-type': lookup(type) ?? type, 'cache-control': 'no-cache', ...headers })
    .end(body)
}

export const viteModule: Options = {
  ...Object.fromEntries(ABSENT.map((name) => [name, absent(name)])),
  version: VITE_VERSION,
  rollupVersion: ROLLUP_VERSION,
  rolldownVersion: undefined,
  esbuildVersion: undefined,
  defaultAllowedOrigins: LOOPBACK_ORIGINS,
  defaultClientConditions: CLIENT_CONDITIONS,
  defaultClientMainFields: CLIENT_MAIN_FIELDS,
  defaultServerConditions: SERVER_CONDITIONS,
  defaultServerMainFields: SERVER_MAIN_FIELDS,
  defaultExternalConditions: ['node', 'module-sync'],
  defineConfig: (config: unknown) => config,
  loadEnv: (mode: string, envDir: string | false, prefixes: string | string[] = 'VITE_') =>
    withPrefix(readEnvOf({ envDir: envDir !== false && absolutePath(envDir) }, mode), listOf(prefixes)),
  resolveEnvPrefix: ({ envPrefix = 'VITE_' }: ViteConfig) => listOf(envPrefix),
  mergeConfig,
  mergeAlias,
  normalizePath,
  createFilter,
  isCSSRequest,
  searchForWorkspaceRoot,
  createLogger,
  parseAst,
  parseAstAsync: async (...args: Parameters<typeof parseAst>) => parseAst(...args),
  transformWithOxc,
  transformWithEsbuild,
  build: later(async () => (await import('./nested-build.ts')).buildNested),
  createServer: later(async () => (await import('./create-server.ts')).createServer),
  loadConfigFromFile: later(async () => (await import('./inline-config.ts')).loadConfigFromFile),
  resolveConfig: later(async () => (await import('./inline-config.ts')).resolveViteConfig),
  preprocessCSS: later(async () => (await import('./preprocess-css.ts')).preprocessCSS),
  send,
  withFilter,
  perEnvironmentState,
  perEnvironmentPlugin: (name: string, applyToEnvironment: unknown) => ({ name, applyToEnvironment }),
  sortUserPlugins: (plugins: VitePlugin[] = []) => groupByEnforce(plugins.flat()),
  createIdResolver:
    (config: { createResolver(): (...args: unknown[]) => unknown }) =>
    (_environment: unknown, ...args: unknown[]) =>
      config.createResolver()(...args),
  buildErrorMessage: (error: unknown, lines: string[] = []) =>
    lines.length > 0 ? lines.join('\n') : messageOf(error),
  isRunnableDevEnvironment: (environment: Options) => 'runner' in environment,
  isFetchableDevEnvironment: () => false,
  // Removed in Vite 7. Volt splits shared packages off by itself.
  splitVendorChunk: () => (): void => {},
  splitVendorChunkPlugin: () => ({ name: 'vite:split-vendor-chunk' }),
}
