// Runs `configureServer` and the hot-update hooks on Volt's servers.
import type { DevExtension } from '../../dev/dev-server.ts'
import { readText } from '../../files/text.ts'
import type { Plugin } from '../../pipeline/plugin.ts'
import type { FileChange } from '../../watch/watcher.ts'
import { applyServingOptions } from '../options/server-options.ts'
import { callHook, type Hook, hooksOf } from '../plugin-hooks.ts'
import type { Session } from '../session.ts'
import type { ResolvedConfig } from '../vite-config.ts'
import type { ModuleNode } from './module-graph.ts'
import type { ViteServer } from './vite-server.ts'

/** Ids that are no files, but for Volt's own. */
const VIRTUAL_ID = /^(?!\/|[a-z]:\/|\0volt\/)|^\/@/i

export function serverPlugin(config: ResolvedConfig, session: Session): Plugin & DevExtension {
  const { plugins, env } = session
  const serverHooks = hooksOf(plugins, 'configureServer')
  let loadServed: ((id: string) => Promise<string | undefined>) | undefined
  const mayServeModules = env.command === 'serve' && serverHooks.length > 0
  return {
    name: 'vite:server',
    ...(mayServeModules && {
      load: { order: 'pre', filter: { id: VIRTUAL_ID }, handler: (id: string) => loadServed?.(id) },
    }),
    async configureDev(context) {
      applyServingOptions(context.config, config)
      const [
        { createViteServer },
        { loadedScripts, serveNamedFiles },
        { configureServer, withOwnListeners },
      ] = await Promise.all([
        import('./vite-server.ts'),
        import('./fallbacks.ts'),
        import('./configure-server.ts'),
      ])
      const server = (session.server = createViteServer(context, config, session))
      session.serveNamedFiles = (html) => serveNamedFiles(context, html)
      for (const hook of hooksOf(plugins, 'closeWatcher'))
        context.onClose(async () => void (await callHook(hook, [])))
      const hotHooks = hooksOf(plugins, 'hotUpdate', 'handleHotUpdate')
      if (hotHooks.length > 0) {
        context.watcher.addTree(config.root)
        context.onHotUpdate((change, ids) => chooseModules(change, ids, hotHooks, server, session))
      }
      if (mayServeModules) {
        const { createServedModules } = await import('./served-modules.ts')
        await withOwnListeners(context, async () => {
          loadServed = createServedModules(context, await configureServer(context, server, serverHooks))
        })
      }
      if (plugins.some((plugin) => plugin.load)) context.after.unshift(loadedScripts(context))
    },
    async configurePreview(context) {
      applyServingOptions(context.config, config)
      const { configureServer, createBaseServer } = await import('./configure-server.ts')
      const server = Object.assign(createBaseServer(context), { config })
      await configureServer(context, server, hooksOf(plugins, 'configurePreviewServer'))
    },
  }
}

export function unlistedPagesPlugin(): Plugin & DevExtension {
  return {
    name: 'vite:unlisted-pages',
    async configureDev(context) {
      context.after.push((await import('./fallbacks.ts')).unlistedPages(context))
    },
  }
}

async function chooseModules(
  { event, file }: FileChange,
  ids: string[],
  hooks: Hook[],
  server: ViteServer,
  { environment }: Session,
): Promise<string[] | void> {
  const known = ids.flatMap((id) => server.moduleGraph.getModuleById(id) ?? [])
  const update = {
    type: event,
    file,
    timestamp: Date.now(),
    modules: known,
    read: async () => readText(file),
    server,
  }
  let chosen: ModuleNode[] | undefined
  for (const hook of hooks) {
    if (hook.hook === 'handleHotUpdate' && event !== 'update') continue
    const modules = await callHook(hook, [update], { environment })
    if (Array.isArray(modules)) update.modules = chosen = modules.filter(Boolean)
  }
  return chosen?.map(({ id }) => id)
}
