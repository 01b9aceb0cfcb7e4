// Lets Vite plugins take part in a project that has a Volt config.
import { absolutePath } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import { FOR_ONE_PLATFORM } from '../config/platform.ts'
import type { UserConfig } from '../config/user-config.ts'
import type { LoadedProject } from '../project/load-project.ts'
import {
  addBundlerPlugins,
  type Bridge,
  createBridge,
  type OpenRequest,
  projectOf,
  serverBridgeOf,
  viteEnvOf,
  viteFlagsOf,
} from './bridge.ts'
import { changedOptions, mergeConfig, withDefaults } from './merge-config.ts'
import { refuseOptions } from './options/refusals.ts'
import { serverOptionsFor, withoutOutput } from './options/server-side.ts'
import { assetPatterns } from './options/source-options.ts'
import { chosenOptions, effectiveOptions, extensibleOptions } from './options/volt-view.ts'
import { announceConfig, completeOptions, runConfigHooks } from './resolved-config.ts'
import { refinementsOf, settingsOf } from './translation.ts'
import type { ViteConfig } from './vite-config.ts'

/** Plugins see Volt's settings under Vite's names. Only what they change is translated back. */
export async function adoptVitePlugins(
  user: UserConfig,
  plain: Config,
  request: OpenRequest,
): Promise<LoadedProject> {
  const { command, projectDir, configFile } = plain
  const view = (): ViteConfig => ({
    ...mergeConfig(chosenOptions(user, projectDir), chosenOptions(request.overrides ?? {}, '')),
    ...extensibleOptions(plain),
    envDir: user.envDir === false ? false : absolutePath(projectDir, user.envDir ?? '.'),
  })
  const env = viteEnvOf({ ...request, mode: plain.mode, overrides: { platform: plain.platform.name } })
  const flags = viteFlagsOf(request)
  const given = { ...mergeConfig(view(), flags), plugins: plain.plugins }
  const bridge = await createBridge(given, env, configFile)
  const merged = mergeConfig(await runConfigHooks(given, bridge), flags)
  refuseOptions(merged, env, configFile)
  await addBundlerPlugins(bridge, merged)

  const complete = (options: ViteConfig): ViteConfig =>
    completeOptions(withDefaults(options, effectiveOptions(plain)), bridge)
  const resolved = await announceConfig(complete(merged), plain.production, bridge)
  const changes: ViteConfig = changedOptions(complete(view()), resolved)
  const assetsInclude = [...plain.assetsInclude, ...assetPatterns(merged.assetsInclude)]
  async function translate(options: ViteConfig, base: UserConfig, own: Bridge): Promise<LoadedProject> {
    const settings = settingsOf(options, { ...base, assetsInclude }, resolved.root, own)
    const refine = (config: Config): Partial<Config> => refinementsOf(config, options, resolved, own)
    return projectOf(await request.resolve(settings, { refine }), own)
  }
  // Volt's own conditions and main fields hold on a server, but plugins may name packages to bundle.
  const forServer = (): ViteConfig => {
    const { external, noExternal } = serverOptionsFor(resolved, bridge.serverOptions).resolve!
    const bundled = mergeConfig({ noExternal }, { noExternal: user.bundleDependencies || [] })
      .noExternal as typeof noExternal
    return {
      ...changes,
      build: { ...changes.build, ssr: changes.build?.ssr || true },
      resolve: { alias: changes.resolve?.alias, external, noExternal: bundled },
    }
  }
  const serverSide = (): Promise<LoadedProject> =>
    translate(withoutOutput(forServer()), { ...user, ...FOR_ONE_PLATFORM }, serverBridgeOf(bridge))
  if (command === 'dev' && plain.platform.isServer)
    return translate(forServer(), user, serverBridgeOf(bridge))
  return { ...(await translate(resolved.build.ssr ? forServer() : changes, user, bridge)), serverSide }
}
