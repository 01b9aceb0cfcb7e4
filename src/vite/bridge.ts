import type { Diagnostic } from '../base/diagnostics/diagnostic.ts'
import { loadGlobSupport } from '../base/patterns.ts'
import type { Config } from '../config/config.ts'
import { type ConfigContext, defaultMode } from '../config/resolve-config.ts'
import type { Command, UserConfig } from '../config/user-config.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { LoadedProject } from '../project/load-project.ts'
import { createLateStyles, type LateStyles } from './late-styles.ts'
import { listOf, mergeConfig, optionAt } from './merge-config.ts'
import { replaceIfBuiltIn } from './modules/stand-ins.ts'
import { outputsOf } from './options/outputs.ts'
import { refuseMetaFrameworks } from './options/refusals.ts'
import { appliesTo, groupByEnforce, pluginList } from './plugin-hooks.ts'
import { type Options, VITE_VERSION, type ViteConfig, type ViteEnv, type VitePlugin } from './vite-config.ts'

/** What the caller knows of the project, and its way to make a Config. */
export interface OpenRequest {
  command: Command
  /** What a Vite config's `root` is relative to. */
  cwd?: string
  preview?: boolean
  /** Whether it is opened for `volt build --watch`. */
  watch?: boolean
  mode?: string
  /** The flags. They win over the config and over plugins. */
  overrides?: UserConfig
  /** The flags that only Vite has, in the shape of its config. They win too. */
  viteFlags?: Options
  /** What a program gives to `createServer` and the like. It lies over the config file. */
  inline?: ViteConfig
  /** Set for a server or a config that is made while another runs, whose NODE_ENV then holds. */
  isNested?: boolean
  /** The outputs of the same config that come before this one. */
  earlier?: Config[]
  resolve(user: UserConfig, extra?: Partial<ConfigContext>): Promise<Config>
}

/** What the plugins of one load of the config share. */
export interface Bridge {
  env: ViteEnv
  configFile: string | undefined
  inline?: ViteConfig
  /** As the user listed them, without those that do not apply, in the order that they run. */
  plugins: VitePlugin[]
  /** `this.environment`, which is filled in as the config is resolved and the server starts. */
  environment: Options
  /** What is said for the `ssr` environment alone. */
  serverOptions: ViteConfig
  /** In dev: that environment, and its plugins. */
  serverSide?: Pick<Bridge, 'environment' | 'plugins'>
  pipeline?: Pipeline
  /** The dev server in Vite's shape. */
  server?: Options
  /** In dev: makes the files that a plugin names in a page servable, and gives the page with their URLs. */
  serveNamedFiles?(html: string): Promise<string>
  lateStyles: LateStyles
  /** What is not as under Vite, to be said when the first build starts. */
  warnings: Diagnostic[]
}

export function projectOf(config: Config, bridge: Bridge): LoadedProject {
  return {
    config,
    vite: { version: VITE_VERSION, environment: bridge.environment },
    attach: (pipeline) => void (bridge.pipeline = pipeline),
  }
}

export function viteEnvOf({
  command,
  preview = false,
  mode,
  viteFlags,
  inline,
  overrides,
}: Omit<OpenRequest, 'resolve'>): ViteEnv {
  return {
    command: command === 'build' && !preview ? 'build' : 'serve',
    mode: mode ?? defaultMode(preview ? 'build' : command),
    isSsrBuild:
      command === 'build' &&
      ([viteFlags, inline].some((options) => optionAt(options, 'build.ssr')) ||
        overrides?.platform === 'node'),
    isPreview: preview,
  }
}

export function viteFlagsOf({ viteFlags = {}, watch }: OpenRequest): ViteConfig {
  return watch ? mergeConfig(viteFlags, { build: { watch: {} } }) : viteFlags
}

export async function createBridge(
  config: ViteConfig,
  env: ViteEnv,
  configFile: string | undefined,
): Promise<Bridge> {
  const [listed] = await Promise.all([pluginList(config.plugins, configFile), loadGlobSupport()])
  refuseMetaFrameworks(listed, configFile)
  const plugins = groupByEnforce(
    listed.flatMap(replaceIfBuiltIn).filter((plugin) => appliesTo(plugin, config, env)),
  ).flat()
  return {
    env,
    configFile,
    plugins,
    lateStyles: createLateStyles(),
    warnings: [],
    serverOptions: {},
    environment: { name: 'client', mode: env.command === 'build' ? 'build' : 'dev' },
  }
}

/** Rollup plugins among the build's options, which plugins' `config` hooks may have added too. */
export async function addBundlerPlugins(bridge: Bridge, config: ViteConfig, position = 0): Promise<void> {
  if (bridge.env.command !== 'build') return
  const listed = [...listOf(config.build?.rolldownOptions?.plugins), outputsOf(config)[position].plugins]
  bridge.plugins = groupByEnforce([
    ...bridge.plugins,
    ...(await pluginList(listed, bridge.configFile)),
  ]).flat()
}

/** In dev, the same plugins as they work for the `ssr` environment. */
export function serverBridgeOf(bridge: Bridge): Bridge {
  return { ...bridge, ...bridge.serverSide, pipeline: undefined, warnings: [] }
}
