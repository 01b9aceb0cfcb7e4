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
import { assetPatterns } from './options/source-options.ts'
import { callViteHook, hooksOf, pluginList } from './plugin-hooks.ts'
import type { Options, ResolvedConfig, RollupOptions, RollupOutput, ViteConfig } from './vite-config.ts'

/** Volt has one environment, the client, so its options are the top-level ones. */
export async function runConfigHooks(given: ViteConfig, { plugins, env }: Bridge): Promise<ViteConfig> {
  let config = unifyBundlerOptions(given)
  for (const hook of hooksOf(plugins, 'config')) {
    const result = await callViteHook(hook, [config, env])
    config = mergeConfig(config, result && result !== config ? (result as ViteConfig) : {})
  }
  config = mergeConfig(config, config.environments?.client ?? {})
  for (const hook of hooksOf(plugins, 'configEnvironment')) {
    const result = await callViteHook(hook, ['client', config, env])
    if (result && result !== config) config = mergeConfig(config, result as ViteConfig)
  }
  return config
}

/** Fills in the defaults and makes paths absolute, as Vite does. `build.outDir` stays as it was written. */
export function completeOptions(config: ViteConfig, { env }: Bridge): ViteConfig & { root: string } {
  const options = withDefaults(unifyBundlerOptions(config), viteDefaults())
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
    inlineConfig: {},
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
  config.environments = { client }
  Object.assign(bridge.environment, {
    config: client,
    logger: config.logger,
    plugins,
    getTopLevelConfig: () => config,
  })

  for (const hook of hooksOf(plugins, 'configResolved')) await callViteHook(hook, [config])
  const settled = internals.settle(plugins)
  for (const hook of settled.unrun) {
    const message = `A plugin replaced the ${hook}, which Volt does not run`
    bridge.warnings.push(warningOf('unsupported-hook', message, { file: configFile }))
  }
  bridge.plugins = await pluginsForClient(settled.plugins, bridge)
  config.build.rolldownOptions = await runOptionsHooks(config.build.rolldownOptions ?? {}, bridge)
  return config
}

async function pluginsForClient(
  plugins: Bridge['plugins'],
  { environment }: Bridge,
): Promise<Bridge['plugins']> {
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
  const [first = {}, ...others] = listOf(options.output)
  return { ...options, output: [await through<RollupOutput>('outputOptions', first), ...others] }
}
