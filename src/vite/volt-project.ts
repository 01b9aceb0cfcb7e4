// Lets Vite plugins take part in a project that has a Volt config.
import type { UserConfig } from '../config/user-config.ts'
import { createNodeResolver } from '../resolve/project-package.ts'
import { changedOptions, mergeConfig, withDefaults } from './merge-config.ts'
import { refuseOptions } from './options/refusals.ts'
import { assetPatterns } from './options/source-options.ts'
import { chosenOptions, effectiveOptions, extensibleOptions } from './options/volt-view.ts'
import { announceConfig, completeOptions, runConfigHooks } from './resolved-config.ts'
import {
  addBundlerPlugins,
  type OpenedConfig,
  type OpenRequest,
  startSession,
  viteEnvOf,
  viteFlagsOf,
} from './session.ts'
import { finishConfig, settingsOf } from './translation.ts'
import type { ViteConfig } from './vite-config.ts'

/** Plugins see Volt's settings under Vite's names. Only what they change is translated back. */
export async function adoptVitePlugins(user: UserConfig, request: OpenRequest): Promise<OpenedConfig> {
  const plain = await request.resolve(user)
  const { projectDir, configFile } = plain
  // A config file was imported with `vite` supplied. Plugins given in code may still import it later.
  if (!configFile && !createNodeResolver(plain).resolve('vite'))
    await (await import('./provide-vite.ts')).provideVite()
  const view = (): ViteConfig => ({
    ...mergeConfig(chosenOptions(user, projectDir), chosenOptions(request.overrides ?? {}, '')),
    ...extensibleOptions(plain),
  })
  const env = viteEnvOf({ ...request, mode: plain.mode })
  const flags = viteFlagsOf(request)
  const given = { ...mergeConfig(view(), flags), plugins: plain.plugins }
  const session = await startSession(given, env, configFile)
  const merged = mergeConfig(await runConfigHooks(given, session), flags)
  refuseOptions(merged, env, configFile)
  await addBundlerPlugins(session, merged)

  const complete = (options: ViteConfig): ViteConfig =>
    completeOptions(withDefaults(options, effectiveOptions(plain)), session)
  const resolved = await announceConfig(complete(merged), plain.production, session)
  const changes: ViteConfig = changedOptions(complete(view()), resolved)
  const config = await request.resolve(settingsOf(changes, user, resolved.root, session), {
    envDir: resolved.envDir,
  })
  config.assetsInclude = assetPatterns(merged.assetsInclude)
  return finishConfig(config, changes, resolved, session)
}
