// Makes a Config from options in Vite's shape. An option that is absent leaves Volt's setting as it is.
import type { Config } from '../config/config.ts'
import type { UserConfig } from '../config/user-config.ts'
import { type Diagnostic, warningOf } from '../diagnostics/diagnostic.ts'
import type { Plugin } from '../pipeline/plugin.ts'
import { adaptPlugins, unrunHookWarnings } from './adapted-plugin.ts'
import { lateStylesPlugins } from './late-styles.ts'
import { definedOptions, optionAt } from './merge-config.ts'
import { isStandIn } from './modules/stand-ins.ts'
import { applyBuildOptions, buildSettings, outputOf } from './options/build-options.ts'
import { chunksOf } from './options/chunk-options.ts'
import { lackingOptions } from './options/lacking-options.ts'
import { dependencyDefines, jsxInjectPlugins, scriptSettings } from './options/script-options.ts'
import { applyServerOptions, serverOptionsOf, serverSettings } from './options/server-options.ts'
import { applyCssOptions, applyResolveOptions } from './options/source-options.ts'
import { serverPlugin } from './server/server-plugin.ts'
import type { OpenedConfig, Session } from './session.ts'
import { viteImportsPlugin } from './vite-imports.ts'
import type { ResolvedConfig, RollupOutput, ViteConfig } from './vite-config.ts'

/** The options that a Volt config has keys for, on top of `user`. */
export function settingsOf(vite: ViteConfig, user: UserConfig, root: string, { env }: Session): UserConfig {
  const { publicDir, base, mode, envPrefix } = vite
  const script = scriptSettings(vite)
  if (env.command !== 'build') delete script.dropConsole
  return {
    ...user,
    ...definedOptions({
      root: vite.root,
      base,
      mode,
      envPrefix,
      publicDir: publicDir === '' ? false : publicDir,
    }),
    ...definedOptions({ ...buildSettings(vite, root), ...script }),
    jsx: { ...user.jsx, ...script.jsx },
    define: { ...(env.command === 'serve' && dependencyDefines(vite)), ...user.define, ...script.define },
    loaders: { ...user.loaders, ...script.loaders },
    server: { ...user.server, ...serverSettings(serverOptionsOf(vite, env.isPreview), base) },
    plugins: [],
  }
}

/** Sets the rest of the options on `config`, and gives it the plugins in a form that the pipeline runs. */
export function finishConfig(
  config: Config,
  vite: ViteConfig,
  resolved: ResolvedConfig,
  session: Session,
): OpenedConfig {
  const { env, plugins, configFile } = session
  const standIns = plugins.filter(isStandIn)
  const output = outputOf(vite)
  applyResolveOptions(config, vite.resolve)
  applyCssOptions(config, vite.css)
  applyBuildOptions(config, vite)
  applyServerOptions(config, serverOptionsOf(vite, env.isPreview))
  if (optionAt(vite, 'legacy.inconsistentCjsInterop')) config.nodeInterop = false
  config.chunks = chunksOf(output, () => session.pipeline!.host) ?? config.chunks
  for (const standIn of standIns) standIn.configureVolt?.(config)

  const ignored = lackingOptions(vite, env).filter((name) => name !== 'build.watch' || !config.watch)
  const lacking = [...ignored, ...standIns.flatMap((standIn) => standIn.lacking)]
  const warnings = [
    ...[...new Set(lacking)].map((name) =>
      warningOf('vite-option', `Volt has no "${name}" and ignores it`, { file: configFile }),
    ),
    ...unrunHookWarnings(session),
    ...session.warnings,
  ]
  config.plugins = [
    ...adaptPlugins(session, vite),
    ...lateStylesPlugins(session),
    ...jsxInjectPlugins(vite),
    ...addonPlugins(output),
    serverPlugin(resolved, session),
    ...warningPlugins(warnings),
    viteImportsPlugin(),
  ]
  return { config, attach: (pipeline) => void (session.pipeline = pipeline) }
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
    buildStart() {
      for (const warning of warnings.splice(0)) this.warn(warning)
    },
  }
  return warnings.length > 0 ? [plugin] : []
}
