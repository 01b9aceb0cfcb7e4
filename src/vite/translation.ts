// From options in Vite's shape to Volt's. An option that is absent leaves Volt's setting as it is.
import { type Diagnostic, warningOf } from '../base/diagnostics/diagnostic.ts'
import type { Config } from '../config/config.ts'
import type { UserConfig } from '../config/user-config.ts'
import type { Plugin } from '../pipeline/plugin.ts'
import { adaptPlugins, unrunHookWarnings } from './adapted-plugin.ts'
import type { Bridge } from './bridge.ts'
import { lateStylesPlugins } from './late-styles.ts'
import { definedOptions } from './merge-config.ts'
import { isStandIn } from './modules/stand-ins.ts'
import { buildSettings, outputOf, refineBuild } from './options/build-options.ts'
import { lackingOptions } from './options/lacking-options.ts'
import { dependencyDefines, jsxInjectPlugins, scriptSettings } from './options/script-options.ts'
import { refineServer, serverSettings } from './options/server-options.ts'
import { refineServerSide, serverSideSettings, ssrManifestPlugins } from './options/server-side.ts'
import { refineResolution, sourceSettings } from './options/source-options.ts'
import { serverPlugin } from './server/server-plugin.ts'
import type { ResolvedConfig, RollupOutput, ViteConfig } from './vite-config.ts'

/** The options as keys of a Volt config, on top of `user`. */
export function settingsOf(vite: ViteConfig, user: UserConfig, root: string, bridge: Bridge): UserConfig {
  const { env, plugins } = bridge
  const { publicDir, base, mode, envPrefix } = vite
  const script = scriptSettings(vite)
  if (env.command !== 'build') delete script.dropConsole
  const handed: UserConfig = Object.assign(
    {},
    ...plugins.filter(isStandIn).map((standIn) => standIn.settings?.()),
  )
  return {
    ...user,
    ...definedOptions({
      root: vite.root,
      base,
      mode,
      envPrefix,
      envDir: vite.envDir,
      publicDir: publicDir === '' ? false : publicDir,
    }),
    ...definedOptions({
      ...buildSettings(vite, root, () => bridge.pipeline!.host),
      ...serverSideSettings(vite),
      ...sourceSettings(vite, user, root),
      ...script,
    }),
    jsx: { ...user.jsx, ...script.jsx },
    define: { ...(env.command === 'serve' && dependencyDefines(vite)), ...user.define, ...script.define },
    loaders: { ...user.loaders, ...script.loaders },
    vue: { ...handed.vue, ...user.vue },
    svelte: { ...handed.svelte, ...user.svelte },
    server: serverSettings(vite, env.isPreview, user.server ?? {}, root),
    plugins: [],
  }
}

/** The options that mean something a little different from Volt's keys, and the plugins in a form that the pipeline runs. */
export function refinementsOf(
  config: Config,
  vite: ViteConfig,
  resolved: ResolvedConfig,
  bridge: Bridge,
): Partial<Config> & Pick<Config, 'server' | 'plugins'> {
  return {
    ...refineResolution(config, vite.resolve),
    ...refineBuild(config, vite),
    ...refineServerSide(vite),
    server: refineServer(config, vite, bridge.env.isPreview),
    plugins: pluginsOf(config, vite, resolved, bridge),
  }
}

function pluginsOf(config: Config, vite: ViteConfig, resolved: ResolvedConfig, bridge: Bridge): Plugin[] {
  const { env, plugins, configFile } = bridge
  const standIns = plugins.filter(isStandIn)
  const ignored = lackingOptions(vite, env).filter((name) => name !== 'build.watch' || !config.watch)
  const lacking = [...ignored, ...standIns.flatMap((standIn) => standIn.lacking)]
  const warnings = [
    ...[...new Set(lacking)].map((name) =>
      warningOf('vite-option', `Volt has no "${name}" and ignores it`, { file: configFile }),
    ),
    ...unrunHookWarnings(bridge),
    ...bridge.warnings,
  ]
  return [
    ...adaptPlugins(bridge, vite),
    ...lateStylesPlugins(bridge),
    ...jsxInjectPlugins(vite),
    ...addonPlugins(outputOf(vite)),
    ...(env.command === 'build' ? ssrManifestPlugins(vite) : []),
    serverPlugin(resolved, bridge),
    ...warningPlugins(warnings),
  ]
}

/** A `banner` or `footer` that is text is one of Volt's own settings. */
function addonPlugins({ banner, footer, intro, outro }: RollupOutput): Plugin[] {
  const computed = (addon: unknown): unknown => (typeof addon === 'function' ? addon : undefined)
  const hooks = definedOptions({ banner: computed(banner), footer: computed(footer), intro, outro })
  return Object.keys(hooks).length > 0 ? [{ name: 'vite:output-options', ...hooks } as Plugin] : []
}

function warningPlugins(warnings: Diagnostic[]): Plugin[] {
  const plugin: Plugin = {
    name: 'vite:warnings',
    isBridge: true,
    buildStart() {
      for (const warning of warnings.splice(0)) this.warn(warning)
    },
  }
  return warnings.length > 0 ? [plugin] : []
}
