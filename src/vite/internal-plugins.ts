// Plugins look for Vite's own in `config.plugins`: to place themselves beside one, to wrap one of its
// hooks, or to call it. These bear the same names. Volt does their work elsewhere, so one of them
// becomes a step of the pipeline only once a plugin has replaced its hook.
import { jsonPlugin } from '../../plugins/json.ts'
import { withoutQuery } from '../base/files/paths.ts'
import type { HookFilter, HookHandler } from '../pipeline/plugin.ts'
import type { Bridge } from './bridge.ts'
import { transformWithOxc } from './modules/script-helpers.ts'
import { groupByEnforce } from './plugin-hooks.ts'
import type { Options, VitePlugin } from './vite-config.ts'

interface Internal {
  name: string
  hooks?: Options
  /** Where in the pipeline a replaced hook runs, and on what. Without it, Volt has no such place. */
  step?: { enforce?: VitePlugin['enforce']; order?: 'post'; filter?: HookFilter }
}

export interface InternalPlugins {
  /** The bridge's plugins with these among them, in Vite's order. */
  all: VitePlugin[]
  /** To be called once plugins have had their chance: leaves in only the hooks that they replaced. */
  settle(plugins: VitePlugin[]): { plugins: VitePlugin[]; unrun: string[] }
}

const COMPILED = /\.(?:[cm]?ts|[jt]sx)(?:\?|$)/

/** The calls that the pipeline made, by which time Volt has compiled the code. */
const compiled = new WeakSet<object>()

const pass = (): null => null

async function compileScript(this: object, code: string, id: string): Promise<unknown> {
  if (!COMPILED.test(id)) return null
  return compiled.has(this) ? { code, map: null } : transformWithOxc(code, id)
}

function compileJson(code: string, id: string): unknown {
  const { handler } = jsonPlugin().transform as { handler: HookHandler<[string, string], unknown> }
  return withoutQuery(id).endsWith('.json') ? Reflect.apply(handler, undefined, [code, id]) : null
}

/** Those before the `pre` plugins, after them, after the normal ones and after the `post` ones. */
function internalsOf({ env, lateStyles }: Bridge): Internal[][] {
  const resolver = { hooks: { resolveId: pass }, step: {} }
  const compiler = { hooks: { transform: compileScript }, step: { filter: { id: COMPILED } } }
  const last = { enforce: 'post', order: 'post' } as const
  const inBuild: Internal[] = [
    { name: 'vite:build-import-analysis', hooks: { generateBundle: pass }, step: last },
    { name: 'vite:esbuild-transpile', hooks: { renderChunk: pass }, step: last },
    { name: 'vite:manifest', hooks: { generateBundle: pass }, step: last },
    { name: 'vite:reporter', hooks: { writeBundle: pass }, step: last },
  ]
  const isBuild = env.command === 'build'
  return [
    [{ name: 'alias', ...resolver, step: { enforce: 'pre' } }],
    [
      { name: 'vite:resolve', ...resolver },
      { name: 'vite:css', hooks: { transform: pass }, step: { filter: { loader: ['css'] } } },
      { name: 'vite:esbuild', ...compiler },
      { name: 'vite:oxc', ...compiler },
      {
        name: 'vite:json',
        hooks: { transform: compileJson },
        step: { enforce: 'pre', filter: { loader: ['json'] } },
      },
      { name: 'vite:worker' },
      { name: 'vite:asset', hooks: { load: pass }, step: {} },
    ],
    [
      { name: 'vite:define', hooks: { transform: pass }, step: {} },
      {
        name: 'vite:css-post',
        hooks: { transform: lateStyles.receive, renderChunk: pass, generateBundle: pass },
      },
      ...(isBuild ? [{ name: 'vite:build-html', hooks: { transform: pass, generateBundle: pass } }] : []),
    ],
    isBuild ? inBuild : [{ name: 'vite:import-analysis', hooks: { transform: pass }, step: last }],
  ]
}

export function addInternalPlugins(bridge: Bridge): InternalPlugins {
  const origins = new Map<VitePlugin, Internal>()
  const users = groupByEnforce(bridge.plugins)
  const all = internalsOf(bridge).flatMap((internals, at) => {
    const plugins = internals.map((internal) => {
      const plugin = { name: internal.name, ...internal.hooks }
      origins.set(plugin, internal)
      return plugin
    })
    return [...plugins, ...(users[at] ?? [])]
  })
  return {
    all,
    settle(plugins) {
      const unrun: string[] = []
      const kept = plugins.flatMap((plugin) => {
        const internal = origins.get(plugin)
        if (!internal) return [plugin]
        const replaced = Object.keys(plugin).filter(
          (key) => key !== 'name' && plugin[key] !== internal.hooks?.[key],
        )
        if (internal.step) return replaced.length > 0 ? [stepOf(plugin, replaced, internal.step)] : []
        unrun.push(...replaced.map((hook) => `${hook} hook of Vite's own "${plugin.name}"`))
        return []
      })
      return { plugins: kept, unrun }
    },
  }
}

function stepOf(
  plugin: VitePlugin,
  hooks: string[],
  { enforce, ...place }: Internal['step'] & {},
): VitePlugin {
  const step: VitePlugin = { name: plugin.name, enforce }
  for (const hook of hooks) {
    const value = plugin[hook]
    const handler = (typeof value === 'object' ? (value as Options | null)?.handler : value) as () => unknown
    if (typeof handler !== 'function') continue
    step[hook] = {
      ...place,
      handler(this: object, ...args: []): unknown {
        compiled.add(this)
        return handler.apply(this, args)
      },
    }
  }
  return step
}
