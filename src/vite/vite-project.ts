// Opens a project from its Vite config.
import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { absolutePath } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import { loadConfigFile } from '../config/config-file.ts'
import { provideNodeEnv, withoutProvidedNodeEnv } from '../config/env.ts'
import type { UserConfig } from '../config/user-config.ts'
import { viteMajorOf } from '../config/vite-version.ts'
import type { LoadedProject } from '../project/load-project.ts'
import {
  addBundlerPlugins,
  createBridge,
  type OpenRequest,
  projectOf,
  viteEnvOf,
  viteFlagsOf,
} from './bridge.ts'
import { definedOptions, mergeConfig, optionAt } from './merge-config.ts'
import { inLatestTerms } from './options/defaults.ts'
import { refuseOptions } from './options/refusals.ts'
import { DENIED, serverOptionsOf, sourceFoldersOf } from './options/server-options.ts'
import { assetPatterns } from './options/source-options.ts'
import { chosenOptions } from './options/volt-view.ts'
import { announceConfig, completeOptions, readEnvOf, runConfigHooks } from './resolved-config.ts'
import { unlistedPagesPlugin } from './server/server-plugin.ts'
import { refinementsOf, settingsOf } from './translation.ts'
import type { ViteConfig } from './vite-config.ts'

export async function openViteProject(file: string, request: OpenRequest): Promise<LoadedProject> {
  const { provideVite, providedModules } = await import('./provide-vite.ts')
  settleNodeEnv(request, {})
  // A config that calls `require` cannot wait for this when it meets its first package.
  await provideVite()

  const { user, dependencies } = await loadConfigFile(file, viteEnvOf(request), {
    provided: await providedModules(),
  })
  // Vite starts from the working directory, even with a config elsewhere. That of another package is its own.
  const folder = posix.dirname(file)
  const cwd = existsSync(`${folder}/package.json`) ? folder : request.cwd
  return openViteConfig(user, { ...request, cwd }, { file, dependencies })
}

export async function openViteConfig(
  written: ViteConfig,
  request: OpenRequest,
  { file, dependencies }: { file?: string; dependencies?: string[] },
): Promise<LoadedProject> {
  const flags = flagsOf(request)
  const given = mergeConfig({ ...written, root: absolutePath(request.cwd ?? '', written.root ?? '') }, flags)
  const env = viteEnvOf({ ...request, mode: request.mode ?? given.mode })
  const bridge = await createBridge(given, env, file)
  const merged = await runConfigHooks({ ...given, mode: env.mode }, bridge)
  refuseOptions(merged, env, file)
  await addBundlerPlugins(bridge, merged)

  const options = completeOptions(mergeConfig(merged, flags), bridge)
  const nodeEnv = settleNodeEnv(request, options)
  const production = nodeEnv === 'production'
  const resolved = await announceConfig(options, production, bridge)
  const latest = inLatestTerms(resolved, file === undefined ? undefined : viteMajorOf(posix.dirname(file)))
  const defaults: UserConfig = {
    define: { 'process.env.NODE_ENV': JSON.stringify(nodeEnv) },
    assetsInclude: assetPatterns(merged.assetsInclude),
    workerFormat: optionAt(merged, 'worker.format') === 'es' ? 'esm' : 'iife',
    server: { deny: serverOptionsOf(latest, env.isPreview).fs?.deny?.length ? [] : DENIED },
  }
  function refine(config: Config): Partial<Config> {
    const { server, plugins, fileNames, ...others } = refinementsOf(config, latest, resolved, bridge)
    // Volt would put the entry's name before a lazy chunk's, which Vite does not.
    const chunk = config.hash ? posix.join(config.assetsDir, '[name]-[hash].js') : undefined
    return {
      ...others,
      env: { ...resolved.env, ...config.env },
      fileNames: { ...definedOptions({ chunk }), ...fileNames },
      server: { ...server, allow: [...server.allow, ...sourceFoldersOf(config)] },
      plugins: [...plugins, unlistedPagesPlugin()],
    }
  }
  const user = settingsOf(latest, defaults, resolved.root, bridge)
  return projectOf(await request.resolve(user, { dependencies, production, refine }), bridge)
}

/**
 * Configs and plugins read NODE_ENV, and it alone decides whether a build is for production: under
 * `--mode development` it still is. A `.env` file may set it to `development`.
 */
function settleNodeEnv(request: OpenRequest, options: ViteConfig): string {
  const isDevelopment =
    (request.command === 'dev' && !request.preview) ||
    withoutProvidedNodeEnv(() => readEnvOf(options, options.mode ?? '')).NODE_ENV === 'development'
  return provideNodeEnv(!isDevelopment)
}

/** Under Vite, `--port` is where to start looking for a free port, unless `strictPort` is set. */
function flagsOf(request: OpenRequest): ViteConfig {
  const { overrides = {}, preview } = request
  const { server, ...others } = chosenOptions(overrides, '')
  const address = definedOptions({ host: server?.host, port: server?.port })
  return mergeConfig({ ...others, [preview ? 'preview' : 'server']: address }, viteFlagsOf(request))
}
