// A Vite plugin as the pipeline runs it: Rollup's hooks, and Vite's own in the place of Volt's.
import { type Diagnostic, warningOf } from '../base/diagnostics/diagnostic.ts'
import { HOOK_NAMES } from '../pipeline/hooks.ts'
import type { HtmlPage, Plugin, PluginContext } from '../pipeline/plugin.ts'
import type { Bridge } from './bridge.ts'
import { applyHtmlResult } from './index-html.ts'
import { isStandIn } from './modules/stand-ins.ts'
import { isEsbuildPlugin, UNRUN_HOOKS } from './plain-plugins.ts'
import { callViteHook, hookOf, type ViteHook } from './plugin-hooks.ts'
import { componentJsxPlugin, uncompiledScripts, withEarlyTransform } from './transform-order.ts'
import type { Options, ViteConfig, VitePlugin } from './vite-config.ts'

export function unrunHookWarnings({ plugins, env, configFile: file }: Bridge): Diagnostic[] {
  const hooks = env.command === 'build' ? UNRUN_HOOKS : []
  const messages = plugins.flatMap((plugin) =>
    isEsbuildPlugin(plugin)
      ? `Volt does not run the plugin "${plugin.name}", which is for esbuild. Use its Vite or Rollup version`
      : hooks
          .filter((hook) => plugin[hook])
          .map((hook) => `Volt does not run the ${hook} hook of the plugin "${plugin.name}"`),
  )
  return [...new Set(messages)].map((message) => warningOf('unsupported-hook', message, { file }))
}

export function adaptPlugins(bridge: Bridge, vite: ViteConfig): Plugin[] {
  const { plugins } = bridge
  const vueAt = plugins.findIndex(({ name }) => name === 'vite:vue')
  const isUncompiled = uncompiledScripts(vite)
  return plugins.flatMap((plugin, at) => {
    if (isStandIn(plugin)) return []
    const adapted = adaptPlugin(plugin, bridge)
    const isComponent = at < vueAt && ((id: string): boolean => id.endsWith('.vue'))
    return [
      ...moduleParsedPlugins(plugin, bridge),
      ...componentJsxPlugin(adapted),
      ...withEarlyTransform(adapted, [isComponent, isUncompiled]),
    ]
  })
}

/** The hook is told of all modules once they are all known, before its plugin's `buildEnd`. */
function moduleParsedPlugins(plugin: VitePlugin, bridge: Bridge): Plugin[] {
  const hook = bridge.env.command === 'build' && hookOf(plugin, 'moduleParsed')
  if (!hook) return []
  async function handler(this: PluginContext, error?: Error): Promise<void> {
    if (error || !hook) return
    for (const id of this.getModuleIds()) await callViteHook(hook, [this.getModuleInfo(id)], { ...this })
  }
  return [{ name: plugin.name, buildEnd: { order: 'pre', handler } }]
}

function adaptPlugin(plugin: VitePlugin, bridge: Bridge): Plugin {
  const { name, enforce, api, cacheable, configureDev, configurePreview } = plugin
  const adapted: Options = { name, enforce, api, cacheable, configureDev, configurePreview }

  // In the form `{ handler }`, which can be given a filter and an order.
  for (const key of HOOK_NAMES) {
    const hook = plugin[key]
    if (hook) adapted[key] = typeof hook === 'function' ? { handler: hook } : hook
  }
  const htmlHook = hookOf(plugin, 'transformIndexHtml')
  if (htmlHook) adapted.transformHtml = asHtmlHook(htmlHook, bridge)
  return adapted as unknown as Plugin
}

function asHtmlHook({ order, handler }: ViteHook, bridge: Bridge): Plugin['transformHtml'] {
  return {
    order,
    async handler(html: string, { file, path, bundle }: HtmlPage) {
      const chunk = Object.values(bundle ?? {}).find(
        (one) => one.type === 'chunk' && one.facadeModuleId === file,
      )
      const page = {
        path,
        filename: file,
        server: bridge.server,
        originalUrl: bridge.server && path,
        bundle,
        chunk,
      }
      const changed = await applyHtmlResult(html, await handler.call(this, html, page))
      return order === 'pre' || !bridge.serveNamedFiles ? changed : bridge.serveNamedFiles(changed)
    },
  }
}
