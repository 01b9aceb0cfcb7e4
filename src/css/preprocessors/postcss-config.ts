import { existsSync, readdirSync } from 'node:fs'
import { posix } from 'node:path'
import type { AcceptedPlugin, ProcessOptions } from 'postcss'
import { isExistingFile } from '../../assets/file-url.ts'
import { fail, messageOf, VoltError } from '../../base/diagnostics/diagnostic.ts'
import { isObject, type JsonObject, parseJson, parseJsonObject } from '../../base/files/json.ts'
import { absolutePath, extensionOf, isInPackage } from '../../base/files/paths.ts'
import { readText, readTextIfPresent } from '../../base/files/text.ts'
import { foldersUpToWorkspace } from '../../base/files/workspace.ts'
import { AUTOPREFIXER_TABLES, KNOWN_POSTCSS_PLUGINS } from '../../base/known-packages.ts'
import { type CodeInputs, inputsOfCode, manifestsOf } from '../../config/code-inputs.ts'
import type { Config } from '../../config/config.ts'
import { cached, dependOnCode } from '../../pipeline/cached.ts'
import { importProjectPackage, resolveForNode } from '../../resolve/project-package.ts'
import type { StyleJob } from '../job.ts'
import { createCodeLoader, type Loaded } from '../loaded-code.ts'
import { NEEDS_VERSION_3 } from '../tailwind/versions.ts'

export interface PostcssSetup {
  plugins: AcceptedPlugin[]
  options: Pick<ProcessOptions, 'parser' | 'syntax' | 'stringifier'>
}

/** What has to be known of a config even when it need not run. */
interface Traits {
  hasPlugins: boolean
  hasParser: boolean
  /** Whether one of the plugins is Tailwind, so that the built-in one must stand back. */
  runsTailwind: boolean
  readsImports: boolean
  /** The options of Autoprefixer, which may name browsers. */
  ownQueries: string
}

export interface Postcss extends Traits {
  file?: string
  /** Loads the plugins, and makes the job depend on all that their code can read. */
  load(job: StyleJob): Promise<PostcssSetup>
}

export const PLAIN_TRAITS: Traits = {
  hasPlugins: true,
  hasParser: false,
  runsTailwind: false,
  readsImports: false,
  ownQueries: '',
}

const SCRIPTS = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts']
const NAMES = [
  ...SCRIPTS.map((extension) => `postcss.config.${extension}`),
  '.postcssrc',
  ...['json', 'yaml', 'yml', ...SCRIPTS].map((extension) => `.postcssrc.${extension}`),
  'package.json',
]
const TAILWIND_4 = '@tailwindcss/postcss'

/** Gives the function that finds the project's PostCSS config, if it has one. */
export function createPostcssFinder(config: Config): (job: StyleJob) => Promise<Postcss | undefined> {
  const given = config.css.postcss
  const loadOnce = createCodeLoader<PostcssSetup>()
  const places =
    typeof given === 'string'
      ? [absolutePath(config.projectDir, given)]
      : [config.root, config.projectDir, ...foldersUpToWorkspace(config.root)]
  let inline: Promise<PostcssSetup> | undefined
  let versions: string[] | undefined

  /** Only Autoprefixer shows its options. Those of other plugins are hidden in their closures. */
  function inputsOfInline({ plugins, options }: PostcssSetup): CodeInputs | undefined {
    if (plugins.some((plugin) => nameOf(plugin) !== 'autoprefixer') || Object.keys(options).length > 0)
      return undefined
    versions ??= manifestsOf(
      config,
      config.configFile ?? `${config.projectDir}/package.json`,
      AUTOPREFIXER_TABLES,
    )
    return { files: versions, variables: [] }
  }

  return async (job) => {
    if (typeof given === 'object') {
      if (!given.plugins?.length) return undefined
      const setup = await (inline ??= readSetup(config, given, undefined, []))
      return {
        ...traitsOf(setup),
        load: async ({ context }) => (dependOnCode(context, inputsOfInline(setup)), setup),
      }
    }
    for (const place of new Set(places)) {
      const file = given && isExistingFile(place) ? place : findConfig(job, place)
      if (file) return withTraits(job, file, (inner) => loadOnce(inner, file, () => loadConfig(config, file)))
    }
    return undefined
  }
}

async function withTraits(job: StyleJob, file: string, load: Postcss['load']): Promise<Postcss> {
  const request = { name: 'the PostCSS config', id: file, key: [] }
  const traits = await cached(job.context, request, async (context) =>
    traitsOf(await load({ ...job, context })),
  )
  return { ...traits, file, load }
}

const nameOf = (plugin: unknown): string => Object(plugin).postcssPlugin ?? ''

function traitsOf({ plugins, options }: PostcssSetup): Traits {
  const named = (name: string): AcceptedPlugin[] => plugins.filter((plugin) => nameOf(plugin) === name)
  const browsersOf = (plugin: AcceptedPlugin): unknown[] => [Object(plugin).browsers, Object(plugin).options]
  return {
    hasPlugins: plugins.length > 0,
    hasParser: options.parser !== undefined,
    runsTailwind: named('tailwindcss').length + named(TAILWIND_4).length > 0,
    readsImports: named('postcss-import').length > 0,
    ownQueries: JSON.stringify(named('autoprefixer').map(browsersOf)),
  }
}

/** Every stylesheet asks, so this lists the folder once rather than try each name. */
function findConfig({ context }: StyleJob, folder: string): string | undefined {
  const present = new Set(existsSync(folder) ? readdirSync(folder) : [])
  for (const name of NAMES) {
    const file = `${folder}/${name}`
    context.addWatchFile(file)
    if (present.has(name) && (name !== 'package.json' || hasPostcssKey(file))) return file
  }
  return undefined
}

function hasPostcssKey(file: string): boolean {
  const text = readTextIfPresent(file) ?? ''
  return /"postcss"\s*:\s*\{/.test(text) && isObject(parseJsonObject(file, text, 'bad-package-json').postcss)
}

async function loadConfig(config: Config, file: string): Promise<Loaded<PostcssSetup>> {
  const dependencies = [file]
  try {
    const exported = await readConfig(config, file, dependencies)
    const context = { env: config.production ? 'production' : 'development', cwd: config.projectDir }
    const user: unknown = await (typeof exported === 'function' ? exported(context) : exported)
    if (!isObject(user)) throw new Error('It must give an object, such as { plugins: [] }')
    const value = await readSetup(config, user, file, dependencies)
    return { value, dependencies, inputs: inputsOf(config, value, dependencies) }
  } catch (error) {
    if (error instanceof VoltError) throw error
    return fail('bad-postcss-config', `The PostCSS config cannot be used: ${messageOf(error)}`, { file })
  }
}

/** Other people's plugins run in every build, as their hooks do. `files` are those that were run to make the setup. */
function inputsOf(
  config: Config,
  { plugins, options }: PostcssSetup,
  files: string[],
): CodeInputs | undefined {
  const isKnown = (plugin: AcceptedPlugin): boolean => KNOWN_POSTCSS_PLUGINS.includes(nameOf(plugin))
  if (!config.cache || !plugins.every(isKnown) || Object.keys(options).length > 0) return undefined
  const known = new RegExp(`^(?:${[...KNOWN_POSTCSS_PLUGINS, TAILWIND_4].join('|')})(?:/|$)`)
  const all = files
    .filter((file) => !isInPackage(file) && isScript(file))
    .map((script) => inputsOfCode(config, script, known))
  if (!all.every((inputs) => inputs !== undefined)) return undefined
  const chains = [...KNOWN_POSTCSS_PLUGINS.map((name) => [name]), ...AUTOPREFIXER_TABLES]
  return {
    files: [...manifestsOf(config, files[0], chains), ...all.flatMap((inputs) => inputs.files)],
    variables: all.flatMap((inputs) => inputs.variables),
  }
}

function isScript(file: string): boolean {
  return SCRIPTS.includes(extensionOf(file).slice(1))
}

async function readConfig(config: Config, file: string, dependencies: string[]): Promise<unknown> {
  if (isScript(file)) return importDefault(config, file, dependencies)
  const text = readText(file)
  if (/\.ya?ml$/.test(file) || (!file.endsWith('.json') && !text.trimStart().startsWith('{'))) {
    return (await importProjectPackage<{ parse(text: string): unknown }>(config, 'yaml', file)).parse(text)
  }
  const json = parseJson(file, text, 'bad-postcss-config', true)
  return posix.basename(file) === 'package.json' ? (json as JsonObject).postcss : json
}

async function importDefault(config: Config, file: string, dependencies: string[]): Promise<unknown> {
  const { importUserFile } = await import('../../config/import-file.ts')
  // The built-in Tailwind takes this plugin's place, so it need be neither loaded nor installed.
  const provided = config.tailwind ? { [TAILWIND_4]: () => ({ postcssPlugin: TAILWIND_4 }) } : undefined
  const imported = await importUserFile(file, { provided, resolveDirs: config.resolveDirs })
  dependencies.push(...imported.dependencies)
  return imported.exports.default ?? imported.exports
}

async function readSetup(
  config: Config,
  user: JsonObject,
  file: string | undefined,
  dependencies: string[],
): Promise<PostcssSetup> {
  async function load(name: string): Promise<unknown> {
    const local = /^[./]/.test(name) ? resolveForNode(config, name, file) : undefined
    if (local) return importDefault(config, local, dependencies)
    // Only up to version 3 is the package itself a PostCSS plugin.
    if (/^tailwindcss(?:\/|$)/.test(name) && !resolveForNode(config, name, file)) {
      fail('missing-package', `This file needs "${name}", which cannot be found`, {
        file,
        notes: [NEEDS_VERSION_3],
      })
    }
    const exports = await importProjectPackage(config, name, file)
    return exports.default ?? exports
  }

  async function instantiate(entry: unknown): Promise<unknown> {
    const [name, options] = Array.isArray(entry) ? entry : [entry]
    if (!name || options === false || (name === TAILWIND_4 && config.tailwind)) return undefined
    const plugin = typeof name === 'string' ? await load(name) : name
    const hasOptions = isObject(options) && Object.keys(options).length > 0
    return hasOptions || plugin.postcss === true ? plugin(hasOptions ? options : undefined) : plugin
  }

  const entries = Array.isArray(user.plugins) ? user.plugins : Object.entries(user.plugins ?? {})
  const plugins = (await Promise.all(entries.map(instantiate))).filter(
    (plugin) => plugin && !(nameOf(plugin) === TAILWIND_4 && config.tailwind),
  )
  const options: JsonObject = {}
  for (const key of ['parser', 'syntax', 'stringifier']) {
    if (user[key]) options[key] = typeof user[key] === 'string' ? await load(user[key]) : user[key]
  }
  return { plugins: plugins as AcceptedPlugin[], options }
}
