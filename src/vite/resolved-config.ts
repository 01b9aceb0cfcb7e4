// Takes a config in Vite's shape through the plugins' hooks, to what `configResolved` is given.
import { warningOf } from '../base/diagnostics/diagnostic.ts'
import { absolutePath } from '../base/files/paths.ts'
import { realPathOf } from '../config/entries.ts'
import { envFiles, readEnv, withPrefix } from '../config/env.ts'
import type { Bridge } from './bridge.ts'
import { addInternalPlugins } from './internal-plugins.ts'
import { aliasList, listOf, mergeConfig, unifyBundlerOptions, withDefaults } from './merge-config.ts'
import { createFilter } from './modules/file-helpers.ts'
import { createLogger } from './modules/logger.ts'
import { viteDefaults } from './options/defaults.ts'
import { serverOptionsFor } from './options/server-side.ts'
import { assetPatterns } from './options/source-options.ts'
import { callViteHook, hooksOf, pluginList } from './plugin-hooks.ts'
import type { Options, ResolvedConfig, RollupOptions, RollupOutput, ViteConfig } from './vite-config.ts'

/** The options of the environment that is built, or in dev those of the client, become the top-level ones. */
export async function runConfigHooks(given: ViteConfig, bridge: Bridge): Promise<ViteConfig> {
  const { plugins, env } = bridge
  async function through(name: string, first: ViteConfig, ...leading: string[]): Promise<ViteConfig> {
    let config = first
    for (const hook of hooksOf(plugins, name)) {
      const result = await callViteHook(hook, [...leading, config, env])
      config = mergeConfig(config, result && result !== config ? (result as ViteConfig) : {})
    }
    return config
  }
  const config = await through('config', unifyBundlerOptions(given))
  const { client = {}, ssr = {} } = config.environments ?? {}
  if (env.command === 'serve' || config.build?.ssr)
    bridge.serverOptions = await through('configEnvironment', { consumer: 'server', ...ssr }, 'ssr')
  if (env.command === 'build' && config.build?.ssr) {
    bridge.environment.name = 'ssr'
    return mergeConfig(config, bridge.serverOptions)
  }
  // In dev, `build.ssr` says nothing of what is served.
  const forPage = config.build?.ssr ? { ...config, build: { ...config.build, ssr: false } } : config
  return through('configEnvironment', mergeConfig(forPage, client), 'client')
}

/** Fills in the defaults and makes paths absolute, as Vite does. `build.outDir` stays as it was written. */
export function completeOptions(config: ViteConfig, { env }: Bridge): ViteConfig & { root: string } {
  const options = withDefaults(unifyBundlerOptions(config), viteDefaults(config.build))
  const root = realPathOf(absolutePath(options.root ?? ''))
  const { publicDir, envDir = '', cacheDir, base = '/', resolve } = options
  return {
    ...options,
    root,
    base: resolveBase(base, env.command === 'build'),
    publicDir: publicDir ? absolutePath(root, publicDir) : '',
    envDir: envDir !== false && absolutePath(root, envDir),
    cacheDir: absolutePath(root, String(cacheDir)),
    resolve: { ...resolve, alias: aliasList(resolve?.alias) },
  }
}

/** A relative base, and the origin of one that is a URL, count only in a build. */
function resolveBase(base: string, isBuild: boolean): string {
  if (base === '' || base === '.' || base === './') return isBuild ? './' : '/'
  const folder = base.endsWith('/') ? base : `${base}/`
  return isBuild && /^(?:https?:)?\/\//.test(base) ? folder : new URL(folder, 'http://localhost').pathname
}

export function readEnvOf({ envDir }: ViteConfig, mode: string): Record<string, string> {
  return readEnv(envDir ? envFiles(mode, envDir) : [])
}

/** Adds what plugins ask of a resolved config beside its options, and lets them see and change it. */
export async function announceConfig(
  options: ViteConfig,
  isProduction: boolean,
  bridge: Bridge,
): Promise<ResolvedConfig> {
  const { env, configFile } = bridge
  const internals = addInternalPlugins(bridge)
  const plugins = internals.all
  const mode = options.mode ?? env.mode
  const assets = assetPatterns(options.assetsInclude)
  const isAsset = assets.length > 0 ? createFilter(assets) : (): boolean => false
  const variables = withPrefix(readEnvOf(options, mode), listOf(options.envPrefix))
  const config = {
    ...options,
    command: env.command,
    mode,
    isProduction,
    isWorker: false,
    configFile,
    configFileDependencies: [],
    inlineConfig: bridge.inline ?? {},
    env: { ...variables, BASE_URL: options.base, MODE: mode, DEV: !isProduction, PROD: isProduction },
    logger: createLogger(options.logLevel, options),
    plugins,
    assetsInclude: isAsset,
    getSortedPlugins: (name: string) => hooksOf(plugins, name).map(({ plugin }) => plugin),
    getSortedPluginHooks: (name: string) => hooksOf(plugins, name).map(({ handler }) => handler),
    createResolver: () => async (specifier: string, importer?: string) =>
      bridge.pipeline?.resolver.resolve(specifier, importer)?.id,
  } as ViteConfig as ResolvedConfig
  const client = { ...config, consumer: 'client' }
  const ssr = serverOptionsFor(config, bridge.serverOptions)
  config.environments = env.command === 'serve' || config.build.ssr ? { client, ssr } : { client }
  const common = { logger: config.logger, plugins, getTopLevelConfig: () => config }
  Object.assign(bridge.environment, common, { config: config.build.ssr ? ssr : client })

  for (const hook of hooksOf(plugins, 'configResolved')) await callViteHook(hook, [config])
  const settled = internals.settle(plugins)
  for (const hook of settled.unrun) {
    const message = `A plugin replaced the ${hook}, which Volt does not run`
    bridge.warnings.push(warningOf('unsupported-hook', message, { file: configFile }))
  }
  bridge.plugins = await pluginsFor(settled.plugins, bridge.environment)
  if (env.command === 'serve') {
    const environment = { ...common, name: 'ssr', mode: 'dev', config: ssr }
    bridge.serverSide = { environment, plugins: await pluginsFor(settled.plugins, environment) }
  }
  config.build.rolldownOptions = await runOptionsHooks(config.build.rolldownOptions ?? {}, bridge)
  return config
}

async function pluginsFor(plugins: Bridge['plugins'], environment: Options): Promise<Bridge['plugins']> {
  const chosen = await Promise.all(
    plugins.map(async (plugin) => {
      const [hook] = hooksOf([plugin], 'applyToEnvironment')
      const answer = hook ? await callViteHook(hook, [environment]) : true
      return answer === true ? plugin : answer
    }),
  )
  return pluginList(chosen)
}

/** Rollup's two hooks that change its options. */
async function runOptionsHooks(
  given: RollupOptions,
  { plugins, env, environment }: Bridge,
): Promise<RollupOptions> {
  const through = async <Value extends Options>(name: string, first: Value): Promise<Value> => {
    let value = first
    for (const hook of hooksOf(plugins, name))
      value = ((await callViteHook(hook, [value], { environment })) as Value) ?? value
    return value
  }
  const options = await through('options', given)
  if (env.command !== 'build' || hooksOf(plugins, 'outputOptions').length === 0) return options
  const outputs = await Promise.all(
    listOf(options.output ?? {}).map((output) => through<RollupOutput>('outputOptions', output)),
  )
  return { ...options, output: Array.isArray(options.output) ? outputs : outputs[0] }
}
