import type { Config } from '../config/config.ts'
import { fail, messageOf } from '../diagnostics/diagnostic.ts'
import { codeMatcher, idMatcher, type Matcher } from './filters.ts'
import type { HookFilter, Plugin, PluginContext } from './plugin.ts'

/** What messages say of a hook. */
export interface NamedHook {
  plugin: { name: string }
  hook: string
}

/** One plugin's hook, ready to run. */
export interface Step {
  plugin: Plugin
  /** The name that the plugin gave it. */
  hook: string
  builtin: boolean
  order: 'pre' | 'post' | undefined
  handler: (this: PluginContext, ...args: unknown[]) => unknown
  matchesId: Matcher | undefined
  matchesCode: Matcher | undefined
  loaders: string[] | undefined
}

interface HookObject {
  handler?: unknown
  order?: 'pre' | 'post' | null
  filter?: HookFilter
}

const ADDON_HOOKS = new Set(['banner', 'intro', 'outro', 'footer'])

/** The hooks of one name, in the order that they run. */
export function collectSteps(config: Config, plugins: Plugin[], name: string): Step[] {
  const steps = plugins.flatMap((plugin) => {
    const hook = name === 'resolve' && !plugin.resolve ? 'resolveId' : name
    const value: unknown = Reflect.get(plugin, hook)
    return value ? [createStep(config, plugin, hook, value)] : []
  })
  return ['pre', undefined, 'post'].flatMap((order) => steps.filter((step) => step.order === order))
}

function createStep(config: Config, plugin: Plugin, hook: string, value: unknown): Step {
  const { handler, order, filter = {} }: HookObject = typeof value === 'object' ? value! : { handler: value }
  const reject = (problem: string): never =>
    fail('invalid-plugin', `The ${hook} hook of the plugin "${plugin.name}" ${problem}`, {
      file: config.configFile,
      notes: ["A hook is a function, or { handler, filter, order } where order is 'pre' or 'post'."],
    })
  const run = typeof handler === 'string' && ADDON_HOOKS.has(hook) ? (): string => handler : handler
  if (typeof run !== 'function') reject('is not a function')
  if (order && order !== 'pre' && order !== 'post') reject(`has the unknown order "${order}"`)
  try {
    const { moduleType } = filter
    return {
      plugin,
      hook,
      builtin: !config.plugins.includes(plugin),
      order: order || undefined,
      handler: run as Step['handler'],
      matchesId: idMatcher(filter.id, hook.startsWith('resolve') ? undefined : config.projectDir),
      matchesCode: codeMatcher(filter.code),
      loaders: filter.loader ?? (Array.isArray(moduleType) ? moduleType : moduleType?.include),
    }
  } catch (error) {
    return reject(`has a filter that cannot be used: ${messageOf(error)}`)
  }
}

export function describeStep({ plugin, hook }: NamedHook): string {
  return `the ${hook} hook of the plugin "${plugin.name}"`
}
