// Chooses, orders and calls plugins as Vite does, for the hooks that the pipeline does not know.
import { flattenPlugins } from '../config/plugin-list.ts'
import { validateConfig } from '../config/resolve-config.ts'
import { fail } from '../diagnostics/diagnostic.ts'
import { ROLLUP_VERSION } from '../pipeline/context.ts'
import type { PluginOption } from '../pipeline/plugin.ts'
import { hookError, messageOfProblem } from '../pipeline/problems.ts'
import { guardAgainstStall } from '../pipeline/stalls.ts'
import type { Step } from '../pipeline/steps.ts'
import { isStandIn } from './modules/stand-ins.ts'
import { runAsPlugin } from './plugin-scope.ts'
import { type Options, VITE_VERSION, type ViteConfig, type ViteEnv, type VitePlugin } from './vite-config.ts'

export interface Hook {
  plugin: VitePlugin
  hook: string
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
export function hookOf(plugin: VitePlugin, hook: string): Hook | undefined {
  const value = plugin[hook]
  if (!value) return undefined
  const parts: Options = typeof value === 'object' ? (value as Options) : { handler: value }
  const handler = parts.handler ?? parts.transform
  if (typeof handler !== 'function') {
    fail('invalid-plugin', `The ${hook} hook of the plugin "${plugin.name}" is not a function`)
  }
  return { plugin, hook, order: parts.order ?? parts.enforce ?? undefined, handler } as Hook
}

/** Each plugin's hook of the first of `names` that it has, in the order that they run. */
export function hooksOf(plugins: VitePlugin[], ...names: string[]): Hook[] {
  const hooks = plugins.flatMap(
    (plugin) => hookOf(plugin, names.find((name) => plugin[name]) ?? names[0]) ?? [],
  )
  return ['pre', undefined, 'post'].flatMap((order) => hooks.filter((hook) => hook.order === order))
}

/** What the hook throws, or a promise that it never settles, is put down to its plugin. */
export async function callHook(hook: Hook, args: unknown[], context: Options = {}): Promise<unknown> {
  const step = hook as unknown as Step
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
    return await guardAgainstStall(Promise.resolve(result), step)
  } catch (error) {
    throw hookError(error, step, {})
  }
}
