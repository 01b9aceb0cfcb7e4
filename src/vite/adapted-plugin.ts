// A Vite plugin as the pipeline runs it: Rollup's hooks, with what Vite adds to their calls.
import { type Diagnostic, warningOf } from '../diagnostics/diagnostic.ts'
import { HOOK_NAMES } from '../pipeline/hook-names.ts'
import type { HtmlPage, Plugin, PluginContext } from '../pipeline/plugin.ts'
import { applyHtmlResult } from './index-html.ts'
import { isStandIn } from './modules/stand-ins.ts'
import { callHook, type Hook, hookOf } from './plugin-hooks.ts'
import { runAsPlugin } from './plugin-scope.ts'
import type { Session } from './session.ts'
import { componentJsxPlugin, uncompiledScripts, withEarlyTransform } from './transform-order.ts'
import { type Options, VITE_VERSION, type ViteConfig, type VitePlugin } from './vite-config.ts'

/** The position of the argument in which Vite says whether it builds for a server. */
const SSR_ARGUMENT: Record<string, number> = { resolveId: 2, load: 1, transform: 2 }

/**
 * Hooks of Rollup, Rolldown and Vite that Volt does not run in a build. Vite's dev server runs none of them.
 * `shouldTransformCachedModule` is not missed, as no result of such a plugin is cached.
 */
const UNRUN_HOOKS = [
  'resolveDynamicImport',
  'augmentChunkHash',
  'resolveFileUrl',
  'resolveImportMeta',
  'renderDynamicImport',
  'renderError',
  'onLog',
  'buildApp',
]

export function unrunHookWarnings({ plugins, env, configFile: file }: Session): Diagnostic[] {
  if (env.command !== 'build') return []
  const messages = plugins.flatMap((plugin) =>
    UNRUN_HOOKS.filter((hook) => plugin[hook]).map(
      (hook) => `Volt does not run the ${hook} hook of the plugin "${plugin.name}"`,
    ),
  )
  return [...new Set(messages)].map((message) => warningOf('unsupported-hook', message, { file }))
}

export function adaptPlugins(session: Session, vite: ViteConfig): Plugin[] {
  const { plugins } = session
  const vueAt = plugins.findIndex(({ name }) => name === 'vite:vue')
  const isUncompiled = uncompiledScripts(vite)
  return plugins.flatMap((plugin, at) => {
    if (isStandIn(plugin)) return []
    const adapted = adaptPlugin(plugin, session)
    const isComponent = at < vueAt && ((id: string): boolean => id.endsWith('.vue'))
    return [
      ...moduleParsedPlugins(plugin, session),
      ...componentJsxPlugin(adapted),
      ...withEarlyTransform(adapted, [isComponent, isUncompiled]),
    ]
  })
}

/** The hook is told of all modules once they are all known, before its plugin's `buildEnd`. */
function moduleParsedPlugins(plugin: VitePlugin, session: Session): Plugin[] {
  const hook = session.env.command === 'build' && hookOf(plugin, 'moduleParsed')
  if (!hook) return []
  async function handler(this: PluginContext, error?: Error): Promise<void> {
    if (error || !hook) return
    const context = { ...this, environment: session.environment }
    for (const id of this.getModuleIds()) await callHook(hook, [this.getModuleInfo(id)], context)
  }
  return [{ name: plugin.name, buildEnd: { order: 'pre', handler } }]
}

function adaptPlugin(plugin: VitePlugin, session: Session): Plugin {
  const { name, enforce, api, cacheable, configureDev, configurePreview } = plugin
  const adapted: Options = { name, enforce, api, cacheable, configureDev, configurePreview }

  for (const hook of HOOK_NAMES) {
    if (plugin[hook]) adapted[hook] = adaptHook(name, plugin[hook], SSR_ARGUMENT[hook], session)
  }
  const htmlHook = hookOf(plugin, 'transformIndexHtml')
  if (htmlHook) adapted.transformHtml = adaptHook(name, asHtmlHook(htmlHook, session), undefined, session)
  return adapted as unknown as Plugin
}

function adaptHook(
  name: string,
  hook: unknown,
  ssrArgument: number | undefined,
  { environment }: Session,
): unknown {
  const parts: Options = typeof hook === 'object' ? { ...hook } : { handler: hook }
  const { handler } = parts
  // The pipeline takes text for a banner, and explains anything else.
  if (typeof handler !== 'function') return hook
  parts.handler = function (this: PluginContext, ...args: unknown[]): unknown {
    if (ssrArgument !== undefined) args[ssrArgument] = { ssr: false, ...(args[ssrArgument] as Options) }
    // Each call has a context of its own.
    Object.assign(this, { environment, meta: { ...this.meta, viteVersion: VITE_VERSION } })
    return runAsPlugin(name, () => handler.apply(this, args))
  }
  return parts
}

function asHtmlHook({ order, handler }: Hook, session: Session): Plugin['transformHtml'] {
  return {
    order,
    async handler(html: string, { file, path, bundle }: HtmlPage) {
      const chunk = Object.values(bundle ?? {}).find(
        (one) => one.type === 'chunk' && one.facadeModuleId === file,
      )
      const page = {
        path,
        filename: file,
        server: session.server,
        originalUrl: session.server && path,
        bundle,
        chunk,
      }
      const changed = await applyHtmlResult(html, await handler.call(this, html, page))
      return order === 'pre' || !session.serveNamedFiles ? changed : session.serveNamedFiles(changed)
    },
  }
}
