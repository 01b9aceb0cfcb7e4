import { fail, messageOf } from '../base/diagnostics/diagnostic.ts'
import { codeMatcher, idMatcher, type Matcher, patternLists } from '../base/patterns.ts'
import type { Config } from '../config/config.ts'
import type { HookFilter, Plugin, PluginContext } from './plugin.ts'

/** What messages say of a hook. */
export interface NamedHook {
  plugin: { name: string }
  name: string
}

/** One plugin's hook, ready to run. */
export interface PluginHook {
  plugin: Plugin
  /** The name that the plugin gave it. */
  name: string
  builtin: boolean
  order: 'pre' | 'post' | undefined
  /** It asks to wait for the hooks before it, even where hooks may overlap. */
  isSequential: boolean
  handler: (this: PluginContext, ...args: unknown[]) => unknown
  matchesId: Matcher | undefined
  matchesCode: Matcher | undefined
  loaders: string[] | undefined
}

interface HookObject {
  handler?: unknown
  order?: 'pre' | 'post' | null
  sequential?: boolean
  filter?: HookFilter
}

const ADDON_HOOKS = new Set(['banner', 'intro', 'outro', 'footer'])

/** The hooks of one name, in the order that they run. */
export function collectHooks(config: Config, plugins: Plugin[], name: string): PluginHook[] {
  const hooks = plugins.flatMap((plugin) => {
    const key = name === 'resolve' && !plugin.resolve ? 'resolveId' : name
    const value: unknown = Reflect.get(plugin, key)
    return value ? [prepareHook(config, plugin, key, value)] : []
  })
  return ['pre', undefined, 'post'].flatMap((order) => hooks.filter((hook) => hook.order === order))
}

function prepareHook(config: Config, plugin: Plugin, name: string, value: unknown): PluginHook {
  const {
    handler,
    order,
    sequential,
    filter = {},
  }: HookObject = typeof value === 'object' ? value! : { handler: value }
  const reject = (problem: string): never =>
    fail('invalid-plugin', `The ${name} hook of the plugin "${plugin.name}" ${problem}`, {
      file: config.configFile,
      notes: ["A hook is a function, or { handler, filter, order } where order is 'pre' or 'post'."],
    })
  const run = typeof handler === 'string' && ADDON_HOOKS.has(name) ? (): string => handler : handler
  if (typeof run !== 'function') reject('is not a function')
  if (order && order !== 'pre' && order !== 'post') reject(`has the unknown order "${order}"`)
  try {
    const { moduleType } = filter
    return {
      plugin,
      name,
      builtin: !config.plugins.includes(plugin),
      order: order || undefined,
      isSequential: sequential === true,
      handler: run as PluginHook['handler'],
      matchesId: idMatcher(filter.id, name.startsWith('resolve') ? undefined : config.projectDir),
      matchesCode: codeMatcher(filter.code),
      loaders: filter.loader ?? (Array.isArray(moduleType) ? moduleType : moduleType?.include),
    }
  } catch (error) {
    return reject(`has a filter that cannot be used: ${messageOf(error)}`)
  }
}

export function describeHook({ plugin, name }: NamedHook): string {
  return `the ${name} hook of the plugin "${plugin.name}"`
}

/** The hooks that make modules, which is what a plugin's `cacheable` speaks of. */
export const MODULE_HOOKS = ['resolve', 'resolveId', 'load', 'transform']

/** Every hook that the pipeline runs. */
export const HOOK_NAMES = [
  ...MODULE_HOOKS,
  'buildStart',
  'buildEnd',
  'transformHtml',
  'renderStart',
  'banner',
  'intro',
  'outro',
  'footer',
  'renderChunk',
  'renderStyles',
  'generateBundle',
  'writeBundle',
  'closeBundle',
  'watchChange',
]

/** Built-in plugins by their place among the user's: pre, `early`, normal, `middle`, post, `late`. */
export interface BuiltinPlugins {
  early: Plugin[]
  middle: Plugin[]
  late: Plugin[]
}

export function orderPlugins(user: Plugin[], builtins: BuiltinPlugins): Plugin[] {
  return [
    ...user.filter((plugin) => plugin.enforce === 'pre'),
    ...builtins.early,
    ...user.filter((plugin) => plugin.enforce !== 'pre' && plugin.enforce !== 'post'),
    ...builtins.middle,
    ...user.filter((plugin) => plugin.enforce === 'post'),
    ...builtins.late,
  ]
}

export function hasGlobFilter({ resolve, load, transform }: Plugin): boolean {
  return [resolve, load, transform].some((hook) => {
    const patterns = typeof hook === 'object' ? patternLists(hook.filter?.id).flat() : []
    return patterns.some((pattern) => typeof pattern === 'string')
  })
}

/** Whether a plugin has a hook that a build cannot go without, even if nothing has changed. */
export function mustRun(plugin: Plugin): boolean {
  return HOOK_NAMES.some(
    (name) => Reflect.get(plugin, name) && !(plugin.cacheable && MODULE_HOOKS.includes(name)),
  )
}
