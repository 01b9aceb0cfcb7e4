import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { isObject } from '../base/files/json.ts'
import { absolutePath, isHtml, isInside, relativePath } from '../base/files/paths.ts'
import { hasOwnCompiler, isReadByBlade, vueFeatureFlags } from '../base/known-packages.ts'
import type { Config, CssConfig } from './config.ts'
import { configError } from './config-error.ts'
import { CONFIG_NAMES } from './config-file.ts'
import { entryGlobsOf, realPathOf, resolveEntries } from './entries.ts'
import { envFiles, readEnv, withoutProvidedNodeEnv, withPrefix } from './env.ts'
import { outputConfig, outputProblems } from './output-config.ts'
import { type Platform, PLATFORMS } from './platform.ts'
import { flattenPlugins } from './plugin-list.ts'
import { resolutionConfig } from './resolution-config.ts'
import { checkConfig } from './schema.ts'
import { serverConfig } from './server-config.ts'
import { tailwindConfig } from './tailwind-config.ts'
import type { Command, UserConfig } from './user-config.ts'
import { viteMajorOf } from './vite-version.ts'

export interface ConfigContext {
  command: Command
  projectDir: string
  configFile?: string
  /** The config file and what it imports. */
  dependencies?: string[]
  /** Overrides what the command, the mode and NODE_ENV imply. */
  production?: boolean
  cache?: boolean
  isViteProject?: boolean
  watch?: boolean
  /** The configs that come before it in a list. */
  earlier?: Config[]
  /** That list's first config for the browser, if it has one for Node too. */
  page?: Config
  /** Gives settings that replace those of the keys, for a translation of which no key can say it all. */
  refine?(config: Config): Partial<Config>
}

export function defaultMode(command: Command): string {
  return command === 'build' ? 'production' : 'development'
}

/** Throws what is wrong with the keys and values of a config. */
export async function validateConfig(user: object, configFile?: string): Promise<void> {
  const problems = checkConfig(user)
  if (problems.length > 0) throw await configError(problems, configFile)
}

/** A server has to name files and classes as the browser's build of the same list does. */
function withPageSettings(user: UserConfig, page: Config | undefined): UserConfig {
  if (!page) return user
  // Without one, a script would find its assets from its own URL. Its HTML pages count on this one already.
  if (user.platform !== 'node')
    return page.entries.some(({ path }) => isHtml(path)) ? { ...user, base: user.base ?? '/' } : user
  const { root, base, assetsDir, publicDir, inlineLimit, fileNames, css } = page
  const inherited = {
    root,
    base,
    assetsDir,
    publicDir,
    inlineLimit,
    css: { modules: css.modules, minify: css.minify },
  }
  return { ...applyOverrides(inherited, user), fileNames: { asset: fileNames.asset, ...user.fileNames } }
}

/** A command that goes on running has to start again when a project gets its first config. */
function configFilesOf({ configFile, command, watch }: ConfigContext, projectDir: string): string[] {
  if (configFile) return [configFile]
  return command === 'dev' || watch ? CONFIG_NAMES.map((name) => `${projectDir}/${name}`) : []
}

export async function resolveConfig(given: UserConfig, context: ConfigContext): Promise<Config> {
  const { command, configFile, isViteProject = false, earlier = [] } = context
  await validateConfig(given, configFile)
  const user = withPageSettings(given, context.page)
  const platform = PLATFORMS[user.platform ?? 'browser']
  const problems = outputProblems(user)
  const projectDir = realPathOf(absolutePath(context.projectDir))
  const place = (path: string): string => realPathOf(absolutePath(projectDir, path))
  const root = place(user.root ?? '.')
  if (!existsSync(root)) {
    problems.push({
      path: ['root'],
      message: `The root folder ${relativePath(projectDir, root)} does not exist`,
    })
  }
  const tailwind = tailwindConfig(user.tailwind, projectDir)
  const stylesheet = tailwind ? tailwind.css : undefined
  // A server has no page to start from, and no use for Tailwind's stylesheet.
  const entries = await (platform.isServer
    ? resolveEntries(user.entry ?? [], { projectDir, root }, problems)
    : resolveEntries(user.entry, { projectDir, root, stylesheet }, problems))
  if (
    entries.some(({ path }) => isHtml(path)) &&
    (platform.isServer || user.format === 'cjs' || user.preserveModules)
  ) {
    const notes = ['Name a script with "entry", and build the page from a config of its own.']
    problems.push({
      path: ['entry'],
      message: 'An HTML page cannot be built for Node, as CommonJS or with "preserveModules"',
      notes,
    })
  }
  if (problems.length > 0) throw await configError(problems, configFile)

  const hasPage = platform.isServer
    ? !context.page && existsSync(`${root}/index.html`)
    : entries.some(({ path }) => isHtml(path))
  const outdir = place(user.outdir ?? 'dist')
  const publicDir = user.publicDir ?? (hasPage && defaultPublicDir(root, projectDir))
  const server = await serverConfig(user.server ?? {}, projectDir)
  const pagesAt = command === 'dev' && hasPage ? server.prefix : '/'
  const { files, ...environment } = environmentConfig(user, { ...context, projectDir, platform }, pagesAt)
  const viteMajor = isViteProject ? viteMajorOf(projectDir) : undefined
  const plugins = await flattenPlugins(user.plugins)
  const config: Config = {
    command,
    position: earlier.length,
    projectDir,
    configFile,
    isViteProject,
    viteMajor,
    nodeInterop: user.nodeInterop ?? (viteMajor ?? 0) >= 8,
    watch: context.watch ?? false,
    configDependencies: [
      ...new Set([...configFilesOf(context, projectDir), ...(context.dependencies ?? []), ...files]),
    ],
    root,
    rootIsSubfolder: root !== projectDir && isInside(projectDir, root),
    entries,
    entryGlobs: entryGlobsOf(user.entry, projectDir),
    outdir,
    assetsDir: posix.normalize(`/${user.assetsDir ?? (hasPage ? 'assets' : '')}/`).slice(1, -1),
    publicDir: publicDir ? place(publicDir) : undefined,
    cacheDir: place(user.cacheDir ?? '.volt'),
    cache: context.cache ?? true,
    integrity: true,
    ...environment,
    ...outputConfig(
      user,
      projectDir,
      earlier.filter((other) => other.outdir === outdir),
    ),
    ...resolutionConfig(user, projectDir, environment.production, platform),
    loaders: Object.fromEntries(
      Object.entries(user.loaders ?? {}).map(([key, loader]) => [key.toLowerCase(), loader]),
    ),
    assetsInclude: [user.assetsInclude ?? []].flat(),
    jsx: user.jsx ?? {},
    css: cssConfig(user, projectDir),
    tailwind,
    vue: user.vue ?? {},
    svelte: user.svelte ?? {},
    plugins: plugins.filter(({ apply }) => apply !== (command === 'build' ? 'serve' : 'build')),
    server,
  }
  const refined = { ...config, ...context.refine?.(config) }
  return frozen(
    withFrameworkDefines({ ...refined, integrity: user.integrity ?? !isReadByBlade(refined.plugins) }),
  )
}

function withFrameworkDefines(config: Config): Config {
  if (hasOwnCompiler(config.plugins, 'vue')) return config
  return { ...config, define: { ...vueFeatureFlags(config.vue.features), ...config.define } }
}

/** These hold objects that belong to plugins and compilers, which may go on changing them. */
const FOREIGN = new Set(['plugins', 'proxy', 'https', 'preprocessorOptions', 'postcss', 'vue', 'svelte'])

/** A frozen copy. What the user's own config holds is left as it is. */
function frozen<Value>(value: Value, isShallow = false): Value {
  const inner = (item: unknown, key = ''): unknown => (isShallow ? item : frozen(item, FOREIGN.has(key)))
  if (Array.isArray(value)) return Object.freeze(value.map((item) => inner(item))) as Value
  if (!isObject(value) || Object.getPrototypeOf(value) !== Object.prototype) return value
  return Object.freeze(
    Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item, key)])),
  ) as Value
}

function cssConfig({ css = {}, minify = true }: UserConfig, projectDir: string): CssConfig {
  return {
    split: css.split ?? true,
    always: css.always ?? false,
    minify: css.minify ?? minify,
    modules: css.modules ?? {},
    preprocessorOptions: css.preprocessorOptions ?? {},
    postcss: typeof css.postcss === 'string' ? absolutePath(projectDir, css.postcss) : css.postcss,
  }
}

function defaultPublicDir(root: string, projectDir: string): string {
  const besidePage = `${root}/public`
  return existsSync(besidePage) && !existsSync(`${projectDir}/public`) ? besidePage : 'public'
}

type Environment = Pick<Config, 'mode' | 'production' | 'base' | 'env' | 'envPrefix' | 'define'>

function environmentConfig(
  user: UserConfig,
  context: ConfigContext & { platform: Platform },
  pagesAt: string,
): Environment & { files: string[] } {
  const { command, platform } = context
  const { envDir = '.' } = user
  const mode = user.mode ?? defaultMode(command)
  const files = envDir === false ? [] : envFiles(mode, absolutePath(context.projectDir, envDir))
  const variables = withoutProvidedNodeEnv(() => readEnv(files))
  const production =
    context.production ??
    (command === 'build' && mode !== 'development' && variables.NODE_ENV !== 'development')
  const envPrefix = [
    user.envPrefix ?? (context.isViteProject && !context.configFile ? ['VOLT_', 'VITE_'] : 'VOLT_'),
  ].flat()
  const base = normalizeBase(user.base)
  // In dev nothing has been deployed, so a CDN's host is left out.
  const BASE_URL = base && command === 'dev' ? basePathOf(base) : (base ?? pagesAt)
  const env = {
    ...withPrefix(variables, envPrefix),
    BASE_URL,
    MODE: mode,
    DEV: !production,
    PROD: production,
    SSR: platform.isServer,
  }
  const define: Config['define'] = {}
  if (!platform.hasNodeGlobals) define['process.env.NODE_ENV'] = production ? '"production"' : '"development"'
  for (const [name, value] of Object.entries(user.define ?? {})) {
    define[name] = typeof value === 'string' ? value : (JSON.stringify(value) ?? 'undefined')
  }
  return { mode, production, base, env, envPrefix, define, files }
}

function normalizeBase(base: string | undefined): string | undefined {
  if (base === undefined) return undefined
  if (base === '' || base === '.') return './'
  const rooted = /^(?:[a-z][\w+.-]*:|\.{0,2}\/)/i.test(base) ? base : `/${base}`
  return rooted.endsWith('/') ? rooted : `${rooted}/`
}

function basePathOf(base: string): string {
  return URL.canParse(base, 'http://localhost') ? new URL(base, 'http://localhost').pathname : base
}

/** Lays flags over a config. Lists are replaced; `server`, `css` and `tailwind` are merged key by key. */
export function applyOverrides(user: UserConfig, overrides: UserConfig): UserConfig {
  const merged: Record<string, unknown> = { ...user }
  for (const [key, value] of Object.entries(overrides)) {
    const own = merged[key]
    const hasSections = (key === 'server' || key === 'tailwind' || key === 'css') && isObject(own)
    if (value === undefined || (hasSections && value === true)) continue
    merged[key] = hasSections && isObject(value) ? applyOverrides(own, value) : value
  }
  return merged
}
