// From a working directory and flags to a resolved config.
import { statSync } from 'node:fs'
import { posix } from 'node:path'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { absolutePath } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import { findConfigFile, isViteConfig, loadConfigFile } from '../config/config-file.ts'
import { defineConfig } from '../config/define-config.ts'
import { realPathOf } from '../config/entries.ts'
import { loadEnv } from '../config/env.ts'
import type { ImportOptions } from '../config/import-file.ts'
import { FOR_ONE_PLATFORM } from '../config/platform.ts'
import {
  applyOverrides,
  type ConfigContext,
  defaultMode,
  resolveConfig,
  validateConfig,
} from '../config/resolve-config.ts'
import type { Command, UserConfig } from '../config/user-config.ts'
import { listsVite } from '../config/vite-version.ts'
import type { Pipeline, ViteContext } from '../pipeline/pipeline.ts'
import { createNodeResolver } from '../resolve/project-package.ts'
import type { OpenRequest } from '../vite/bridge.ts'

export interface ProjectOptions {
  command: Command
  cwd: string
  /** Unset: the config in `cwd`, or else in `overrides.root`, if there is one. */
  configFile?: string
  /** From flags. They win over the config. */
  overrides?: UserConfig
  /** From the flags that only Vite has, in the shape of its config. */
  viteFlags?: Record<string, unknown>
  /** A config given in code. No file is looked for then. */
  inline?: UserConfig | UserConfig[]
  cache?: boolean
  /** Whether it is opened for `volt build --watch`. */
  watch?: boolean
  /** Whether the project is opened for `volt preview`. */
  preview?: boolean
}

export interface LoadedProject {
  config: Config
  vite?: ViteContext
  /** To be called with the pipeline that is made for `config`. */
  attach?(pipeline: Pipeline): void
  /** For a dev server: the same project for the modules that run in its own process. */
  serverSide?(): Promise<LoadedProject>
}

/** For a build, each config of a list, or each output of a Vite config. Otherwise the first for the browser. */
export async function loadProjects(options: ProjectOptions): Promise<LoadedProject[]> {
  const { command, cache, watch, preview, viteFlags, overrides = {} } = options
  const configFile = chooseConfigFile(options)
  const projectDir = configFile ? posix.dirname(configFile) : absolutePath(options.cwd)
  const inline = [options.inline ?? {}].flat()
  const mode = overrides.mode ?? (inline.length === 1 ? inline[0].mode : undefined)
  const isViteProject = configFile ? await isViteConfig(configFile) : !options.inline && listsVite(projectDir)
  const context: ConfigContext = { command, projectDir, configFile, cache, watch, isViteProject }
  const resolve = (user: UserConfig, extra?: Partial<ConfigContext>): Promise<Config> =>
    resolveConfig(
      applyOverrides(
        user,
        command === 'dev'
          ? { ...overrides, ...(user.platform === 'node' && NO_OVERRIDES), platform: undefined }
          : overrides,
      ),
      {
        ...context,
        ...extra,
        dependencies: [...(context.dependencies ?? []), ...(extra?.dependencies ?? [])],
      },
    )
  const request = {
    command,
    cwd: absolutePath(options.cwd),
    mode,
    overrides,
    viteFlags,
    watch,
    preview,
    resolve,
  }
  if (configFile && isViteProject) {
    const { openViteProjects } = await import('../vite/vite-project.ts')
    return openViteProjects(configFile, request)
  }

  let users = inline
  if (configFile) {
    const loaded = await loadConfigFile(
      configFile,
      { command, mode: mode ?? defaultMode(command) },
      IMPORT_OPTIONS,
    )
    context.dependencies = loaded.dependencies
    users = loaded.configs.map((user) => applyOverrides(user, inline[0]))
  }
  for (const user of users) await validateConfig(user, configFile)
  const isForNode = (user: UserConfig): boolean =>
    ((command === 'build' && overrides.platform) || user.platform) === 'node'
  const [forPage, forServer] = [users.find((user) => !isForNode(user)), users.find(isForNode)]
  const open = (user: UserConfig, extra: Partial<ConfigContext>): Promise<LoadedProject> =>
    openVoltConfig(user, {
      ...request,
      resolve: (settings, more) => resolve(settings, { ...extra, ...more }),
    })
  if (command === 'dev') return [await openForDev(forPage, forServer, open)]
  if (preview) return [await open(forPage ?? users[0], {})]

  const page = forPage && forServer && (await resolve(forPage))
  const projects: LoadedProject[] = []
  for (const user of users)
    projects.push(await open(user, { page, earlier: projects.map(({ config }) => config) }))
  return projects
}

export async function loadProject(options: ProjectOptions): Promise<LoadedProject> {
  return (await loadProjects(options))[0]
}

/** With no config for the browser there is nothing to serve, but modules can still be loaded. */
async function openForDev(
  forPage: UserConfig | undefined,
  forServer: UserConfig | undefined,
  open: (user: UserConfig, extra: Partial<ConfigContext>) => Promise<LoadedProject>,
): Promise<LoadedProject> {
  const project = await open(
    forPage ?? { ...forServer, ...FOR_ONE_PLATFORM, platform: 'browser', bundleDependencies: undefined },
    {},
  )
  if (forPage && forServer) return { ...project, serverSide: () => open(forServer, { page: project.config }) }
  if (project.serverSide && !forServer) return project
  const server: UserConfig = forServer ?? { ...forPage, ...FOR_ONE_PLATFORM, platform: 'node' }
  return { ...project, serverSide: () => open(server, { page: project.config }) }
}

/** In dev, these flags are about what is served. */
const NO_OVERRIDES: UserConfig = { entry: undefined, external: undefined, format: undefined }

async function openVoltConfig(user: UserConfig, request: OpenRequest): Promise<LoadedProject> {
  const config = await request.resolve(user)
  const { viteFlags } = request
  if (config.plugins.length === 0 && !viteFlags) return { config }
  // A config file was imported with `vite` supplied. Plugins given in code may still import it later.
  if (!config.configFile && !createNodeResolver(config).resolve('vite'))
    await (await viteModules()).provideVite()
  const { needsBridge, plainViteContext } = await import('../vite/plain-plugins.ts')
  if (!viteFlags && !config.plugins.some(needsBridge)) return { config, vite: plainViteContext(config) }
  const { adoptVitePlugins } = await import('../vite/volt-project.ts')
  return adoptVitePlugins(user, config, request)
}

function chooseConfigFile({ cwd, configFile, inline, overrides }: ProjectOptions): string | undefined {
  let file: string | undefined
  if (configFile !== undefined) {
    file = absolutePath(cwd, configFile)
    if (!statSync(file, { throwIfNoEntry: false })?.isFile())
      fail('missing-config', `Cannot find the config file ${configFile}`)
  } else if (!inline) {
    file = findConfigFile(cwd) ?? (overrides?.root && findConfigFile(absolutePath(cwd, overrides.root)))
  }
  // A config that is a link belongs to the folder that the link is in.
  return file ? `${realPathOf(posix.dirname(file))}/${posix.basename(file)}` : undefined
}

/** What most configs want of Volt. The rest of the API is loaded only for one that asks for it. */
const LIGHT_API = { defineConfig, loadEnv }

const IMPORT_OPTIONS: ImportOptions = {
  provided: { volt: LIGHT_API },
  async provide(specifier, names) {
    if (specifier !== 'volt') return (await (await viteModules()).providedModules())[specifier]
    return names?.every((name) => name in LIGHT_API) ? undefined : import('../index.ts')
  },
  beforePackages: async () => (await viteModules()).provideVite(),
}

/** Published plugins import `vite`, which need not be installed. */
function viteModules(): Promise<typeof import('../vite/provide-vite.ts')> {
  return import('../vite/provide-vite.ts')
}
