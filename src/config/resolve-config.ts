import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { isObject } from '../base/files/json.ts'
import { absolutePath, isHtml, isInside, relativePath } from '../base/files/paths.ts'
import { hasOwnCompiler, vueFeatureFlags } from '../base/known-packages.ts'
import type { ConfigProblem } from './checks.ts'
import type { Config, CssConfig } from './config.ts'
import { configError } from './config-error.ts'
import { entryGlobsOf, realPathOf, resolveEntries } from './entries.ts'
import { envFiles, readEnv, withoutProvidedNodeEnv, withPrefix } from './env.ts'
import { BROWSER, type Platform } from './platform.ts'
import { flattenPlugins } from './plugin-list.ts'
import { resolutionConfig } from './resolution-config.ts'
import { checkConfig, splitTargets } from './schema.ts'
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
  platform?: Platform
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

export async function resolveConfig(user: UserConfig, context: ConfigContext): Promise<Config> {
  const { command, configFile, isViteProject = false, platform = BROWSER } = context
  await validateConfig(user, configFile)
  const problems: ConfigProblem[] = []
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
  const entries = await resolveEntries(user.entry, { projectDir, root, stylesheet }, problems)
  if (problems.length > 0) throw await configError(problems, configFile)

  const hasPage = entries.some(({ path }) => isHtml(path))
  const publicDir = user.publicDir ?? (hasPage && defaultPublicDir(root, projectDir))
  const server = await serverConfig(user.server ?? {}, projectDir)
  const pagesAt = command === 'dev' && hasPage ? server.prefix : '/'
  const { files, ...environment } = environmentConfig(user, { ...context, projectDir, platform }, pagesAt)
  const viteMajor = isViteProject ? viteMajorOf(projectDir) : undefined
  const plugins = await flattenPlugins(user.plugins)
  const config: Config = {
    command,
    projectDir,
    configFile,
    isViteProject,
    viteMajor,
    nodeInterop: user.nodeInterop ?? (viteMajor ?? 0) >= 8,
    watch: context.watch ?? false,
    configDependencies: [
      ...new Set([...(configFile ? [configFile] : []), ...(context.dependencies ?? []), ...files]),
    ],
    root,
    rootIsSubfolder: root !== projectDir && isInside(projectDir, root),
    entries,
    entryGlobs: entryGlobsOf(user.entry, projectDir),
    outdir: place(user.outdir ?? 'dist'),
    assetsDir: posix.normalize(`/${user.assetsDir ?? (hasPage ? 'assets' : '')}/`).slice(1, -1),
    publicDir: publicDir ? place(publicDir) : undefined,
    cacheDir: place(user.cacheDir ?? '.volt'),
    cache: context.cache ?? true,
    ...environment,
    ...outputConfig(user),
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
  return frozen(withFrameworkDefines({ ...config, ...context.refine?.(config) }))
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

const OUTPUT_DEFAULTS = {
  format: 'esm' as Config['format'],
  globalName: undefined as string | undefined,
  minify: true,
  hash: true,
  codeSplitting: true,
  stableChunks: true,
  sourcemap: true as Config['sourcemap'],
  workerFormat: undefined as Config['workerFormat'],
  fileNames: {} as Config['fileNames'],
  emptyOutdir: false,
  inlineLimit: 4096 as Config['inlineLimit'],
  keepNames: false,
  dropConsole: false,
  banner: '',
  footer: '',
  chunks: {} as Config['chunks'],
  manifest: 'manifest.json' as Config['manifest'],
  keep: 1,
  compress: [] as Config['compress'],
}

type Output = typeof OUTPUT_DEFAULTS & Pick<Config, 'target' | 'budgets'>

function outputConfig(user: UserConfig): Output {
  const chosen = Object.entries(OUTPUT_DEFAULTS).map(([key, fallback]) => [
    key,
    user[key as keyof UserConfig] ?? fallback,
  ])
  const target = splitTargets(user.target ?? []).map((name) => (name === 'es6' ? 'es2015' : name))
  return {
    ...(Object.fromEntries(chosen) as typeof OUTPUT_DEFAULTS),
    ...(user.manifest === true && { manifest: OUTPUT_DEFAULTS.manifest }),
    target: target.length > 0 ? lowestTargets(target) : ['es2022'],
    budgets: typeof user.budgets === 'number' ? { '*': user.budgets } : (user.budgets ?? {}),
  }
}

/** OXC takes each engine once. Of two versions, the older is the one that counts. */
function lowestTargets(targets: string[]): string[] {
  const engineOf = (name: string): string => name.replace(/next$|[\d.]+$/, '')
  const oldestFirst = targets.toSorted((a, b) => a.localeCompare(b, 'en', { numeric: true }))
  return [...new Set(targets.map((name) => oldestFirst.find((other) => engineOf(other) === engineOf(name))!))]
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
