// Chooses, orders and calls plugins as Vite does, for the hooks that the pipeline does not know.
import { fail } from '../base/diagnostics/diagnostic.ts'
import { flattenPlugins } from '../config/plugin-list.ts'
import { validateConfig } from '../config/resolve-config.ts'
import { ROLLUP_VERSION } from '../pipeline/context.ts'
import type { PluginOption } from '../pipeline/plugin.ts'
import { runAsPlugin } from '../pipeline/plugin-scope.ts'
import { hookError, messageOfProblem } from '../pipeline/problems.ts'
import { guardAgainstStall } from '../pipeline/stalls.ts'
import { isStandIn } from './modules/stand-ins.ts'
import { type Options, VITE_VERSION, type ViteConfig, type ViteEnv, type VitePlugin } from './vite-config.ts'

export interface ViteHook {
  plugin: VitePlugin
  name: string
  order: 'pre' | 'post' | undefined
  handler: (...args: unknown[]) => unknown
}

/** Awaits and flattens a list of plugins, and leaves out its falsy values. */
export async function pluginList(option: unknown, configFile?: string): Promise<VitePlugin[]> {
  const plugins = await flattenPlugins(option as PluginOption)
  await validateConfig({ plugins }, configFile)
  return plugins as VitePlugin[]
}

export function appliesTo({ apply }: VitePlugin, config: ViteConfig, env: ViteEnv): boolean {
  if (typeof apply === 'function') return Boolean(apply({ ...config, mode: env.mode }, env))
  return !apply || apply === env.command
}

export function groupByEnforce(plugins: VitePlugin[]): VitePlugin[][] {
  return [
    plugins.filter(({ enforce }) => enforce === 'pre'),
    plugins.filter(({ enforce }) => enforce !== 'pre' && enforce !== 'post'),
    plugins.filter(({ enforce }) => enforce === 'post'),
  ]
}

/** A hook is a function or `{ order, handler }`. Before Vite 4 that was `{ enforce, transform }`. */
export function hookOf(plugin: VitePlugin, hook: string): ViteHook | undefined {
  const value = plugin[hook]
  if (!value) return undefined
  const parts: Options = typeof value === 'object' ? (value as Options) : { handler: value }
  const handler = parts.handler ?? parts.transform
  if (typeof handler !== 'function') {
    fail('invalid-plugin', `The ${hook} hook of the plugin "${plugin.name}" is not a function`)
  }
  return { plugin, name: hook, order: parts.order ?? parts.enforce ?? undefined, handler } as ViteHook
}

/** Each plugin's hook of the first of `names` that it has, in the order that they run. */
export function hooksOf(plugins: VitePlugin[], ...names: string[]): ViteHook[] {
  const hooks = plugins.flatMap(
    (plugin) => hookOf(plugin, names.find((name) => plugin[name]) ?? names[0]) ?? [],
  )
  return ['pre', undefined, 'post'].flatMap((order) => hooks.filter((hook) => hook.order === order))
}

/** What the hook throws, or a promise that it never settles, is put down to its plugin. */
export async function callViteHook(hook: ViteHook, args: unknown[], context: Options = {}): Promise<unknown> {
  const print = (problem: unknown): void =>
    console.error(`[${hook.plugin.name}] ${messageOfProblem(problem)}`)
  const self = {
    meta: { viteVersion: VITE_VERSION, rollupVersion: ROLLUP_VERSION },
    debug() {},
    info: print,
    warn: print,
    error(problem: unknown): never {
      throw problem
    },
    ...context,
  }
  try {
    const call = (): unknown => hook.handler.apply(self, args)
    const result = isStandIn(hook.plugin) ? call() : runAsPlugin(hook.plugin.name, call)
    return await guardAgainstStall(Promise.resolve(result), hook)
  } catch (error) {
    throw hookError(error, hook, {})
  }
}
