// Opens a project from its Vite config.
import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { loadConfigFile } from '../config/config-file.ts'
import { provideNodeEnv, withoutProvidedNodeEnv } from '../config/node-env.ts'
import { viteMajorOf } from '../config/vite-version.ts'
import { absolutePath } from '../files/paths.ts'
import { definedOptions, mergeConfig, optionAt } from './merge-config.ts'
import { useViteFileNames } from './options/build-options.ts'
import { inLatestTerms } from './options/older-versions.ts'
import { refuseOptions } from './options/refusals.ts'
import { allowSourceFolders } from './options/server-options.ts'
import { assetPatterns } from './options/source-options.ts'
import { chosenOptions } from './options/volt-view.ts'
import { announceConfig, completeOptions, readEnvOf, runConfigHooks } from './resolved-config.ts'
import { unlistedPagesPlugin } from './server/server-plugin.ts'
import {
  addBundlerPlugins,
  viteFlagsOf,
  type OpenedConfig,
  type OpenRequest,
  startSession,
  viteEnvOf,
} from './session.ts'
import { finishConfig, settingsOf } from './translation.ts'
import type { ViteConfig } from './vite-config.ts'

export async function openViteProject(file: string, request: OpenRequest): Promise<OpenedConfig> {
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
): Promise<OpenedConfig> {
  const flags = flagsOf(request)
  const given = mergeConfig({ ...written, root: absolutePath(request.cwd ?? '', written.root ?? '') }, flags)
  const env = viteEnvOf({ ...request, mode: request.mode ?? given.mode })
  const session = await startSession(given, env, file)
  const merged = await runConfigHooks({ ...given, mode: env.mode }, session)
  refuseOptions(merged, env, file)
  await addBundlerPlugins(session, merged)

  const options = completeOptions(mergeConfig(merged, flags), session)
  const nodeEnv = settleNodeEnv(request, options)
  const production = nodeEnv === 'production'
  const resolved = await announceConfig(options, production, session)
  const latest = inLatestTerms(resolved, file === undefined ? undefined : viteMajorOf(posix.dirname(file)))
  const user = settingsOf(
    latest,
    { define: { 'process.env.NODE_ENV': JSON.stringify(nodeEnv) } },
    resolved.root,
    session,
  )
  const config = await request.resolve(user, { envDir: resolved.envDir, dependencies, production })
  config.env = { ...resolved.env, ...config.env }
  config.assetsInclude = assetPatterns(merged.assetsInclude)
  config.workerFormat = optionAt(merged, 'worker.format') === 'es' ? 'esm' : 'iife'
  allowSourceFolders(config)
  const opened = finishConfig(config, latest, resolved, session)
  useViteFileNames(config)
  config.plugins.push(unlistedPagesPlugin())

  return opened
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
