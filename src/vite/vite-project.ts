// Opens a project from its Vite config.
import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { absolutePath } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import { loadConfigFile } from '../config/config-file.ts'
import { provideNodeEnv, withoutProvidedNodeEnv } from '../config/env.ts'
import type { UserConfig } from '../config/user-config.ts'
import { viteMajorOf } from '../config/vite-version.ts'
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
import { definedOptions, mergeConfig, optionAt } from './merge-config.ts'
import { inLatestTerms } from './options/defaults.ts'
import { outputsOf, refineLibrary, withOneOutput } from './options/outputs.ts'
import { refuseOptions } from './options/refusals.ts'
import { DENIED, serverOptionsOf, sourceFoldersOf } from './options/server-options.ts'
import { serverOptionsFor, withoutOutput } from './options/server-side.ts'
import { assetPatterns } from './options/source-options.ts'
import { chosenOptions } from './options/volt-view.ts'
import { announceConfig, completeOptions, readEnvOf, runConfigHooks } from './resolved-config.ts'
import { unlistedPagesPlugin } from './server/server-plugin.ts'
import { refinementsOf, settingsOf } from './translation.ts'
import type { ResolvedConfig, ViteConfig, ViteEnv } from './vite-config.ts'

export interface ViteProject extends LoadedProject {
  resolved: ResolvedConfig
  bridge: Bridge
}

export async function readViteConfig(
  file: string,
  env: ViteEnv,
): Promise<{ user: ViteConfig; dependencies: string[] }> {
  const { provideVite, providedModules } = await import('./provide-vite.ts')
  // A config that calls `require` cannot wait for this when it meets its first package.
  await provideVite()
  const { configs, dependencies } = await loadConfigFile(file, env, { provided: await providedModules() })
  if (configs.length > 1)
    fail('bad-config', 'A Vite config cannot be a list', { file, notes: ['A volt.config.ts can.'] })
  return { user: configs[0], dependencies }
}

/** Without a file, `request.inline` is all of the config. */
export async function openViteProject(file: string | undefined, request: OpenRequest): Promise<ViteProject> {
  settleNodeEnv(request, {})
  const { inline = {} } = request
  if (file === undefined) return openViteConfig(inline, request, {})
  const { user, dependencies } = await readViteConfig(file, viteEnvOf(request))
  // Vite starts from the working directory, even with a config elsewhere. That of another package is its own.
  const folder = posix.dirname(file)
  const cwd = !request.inline && existsSync(`${folder}/package.json`) ? folder : request.cwd
  return openViteConfig(mergeConfig(user, inline), { ...request, cwd }, { file, dependencies })
}

/** Each output of a build is a project of its own. The config is read anew for each, so that its plugins start afresh. */
export async function openViteProjects(
  file: string | undefined,
  request: OpenRequest,
): Promise<ViteProject[]> {
  const projects = [await openViteProject(file, request)]
  const { resolved } = projects[0]
  while (resolved.command === 'build' && projects.length < outputsOf(resolved).length)
    projects.push(await openViteProject(file, { ...request, earlier: projects.map(({ config }) => config) }))
  return projects
}

async function openViteConfig(
  written: ViteConfig,
  request: OpenRequest,
  { file, dependencies }: { file?: string; dependencies?: string[] },
): Promise<ViteProject> {
  const { earlier = [] } = request
  const flags = flagsOf(request)
  const given = mergeConfig({ ...written, root: absolutePath(request.cwd ?? '', written.root ?? '') }, flags)
  const env = viteEnvOf({ ...request, mode: request.mode ?? given.mode })
  const bridge = Object.assign(await createBridge(given, env, file), { inline: request.inline })
  const merged = await runConfigHooks({ ...given, mode: env.mode }, bridge)
  refuseOptions(merged, env, file)
  await addBundlerPlugins(bridge, merged, earlier.length)

  const options = completeOptions(mergeConfig(merged, flags), bridge)
  const nodeEnv = settleNodeEnv(request, options)
  const production = nodeEnv === 'production'
  const resolved = await announceConfig(options, production, bridge)
  const major = file === undefined ? undefined : viteMajorOf(posix.dirname(file))

  async function translate(chosen: ResolvedConfig, own: Bridge): Promise<LoadedProject> {
    const latest = inLatestTerms(
      env.command === 'build' ? withOneOutput(chosen, resolved, earlier.length) : chosen,
      chosen.build.ssr ? undefined : major,
    )
    const defaults: UserConfig = {
      define: chosen.build.ssr ? {} : { 'process.env.NODE_ENV': JSON.stringify(nodeEnv) },
      assetsInclude: assetPatterns(merged.assetsInclude),
      workerFormat: optionAt(merged, 'worker.format') === 'es' ? 'esm' : 'iife',
      server: { deny: serverOptionsOf(latest, env.isPreview).fs?.deny?.length ? [] : DENIED },
    }
    function refine(config: Config): Partial<Config> {
      const { server, plugins, fileNames, ...others } = refinementsOf(config, latest, resolved, own)
      // Volt would put the entry's name before a lazy chunk's, which Vite does not.
      const chunk = config.hash ? posix.join(config.assetsDir, '[name]-[hash].js') : undefined
      return {
        ...others,
        ...refineLibrary(config, resolved),
        env: { ...resolved.env, ...config.env },
        fileNames: { ...definedOptions({ chunk }), ...fileNames },
        server: { ...server, allow: [...server.allow, ...sourceFoldersOf(config)] },
        plugins: [...plugins, unlistedPagesPlugin()],
      }
    }
    const user = settingsOf(latest, defaults, resolved.root, own)
    return projectOf(await request.resolve(user, { dependencies, production, refine, earlier }), own)
  }

  const forServer = (): ResolvedConfig => serverOptionsFor(resolved, bridge.serverOptions)
  const project = await translate(resolved.build.ssr ? forServer() : resolved, bridge)
  const serverSide = (): Promise<LoadedProject> =>
    translate(withoutOutput(forServer()), serverBridgeOf(bridge))
  return { ...project, resolved, bridge, serverSide }
}

/**
 * Configs and plugins read NODE_ENV, and it alone decides whether a build is for production: under
 * `--mode development` it still is. A `.env` file may set it to `development`.
 */
function settleNodeEnv(request: OpenRequest, options: ViteConfig): string {
  if (request.isNested && process.env.NODE_ENV) return process.env.NODE_ENV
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
