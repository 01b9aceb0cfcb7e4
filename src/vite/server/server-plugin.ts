// Runs `configureServer` and the hot-update hooks on Volt's servers.
import { readText } from '../../base/files/text.ts'
import type { DevContext, DevExtension } from '../../dev/dev-server.ts'
import type { Plugin } from '../../pipeline/plugin.ts'
import type { FileChange } from '../../watch/watcher.ts'
import type { Bridge } from '../bridge.ts'
import { callViteHook, hooksOf, type ViteHook } from '../plugin-hooks.ts'
import type { ResolvedConfig } from '../vite-config.ts'
import type { ModuleNode } from './module-graph.ts'
import type { ViteServer } from './vite-server.ts'

/** Ids that are no files, but for Volt's own. */
const VIRTUAL_ID = /^(?!\/|[a-z]:\/|\0volt\/)|^\/@/i

export function serverPlugin(config: ResolvedConfig, bridge: Bridge): Plugin & DevExtension {
  const { plugins, env } = bridge
  const serverHooks = hooksOf(plugins, 'configureServer')
  let loadServed: ((id: string) => Promise<string | undefined>) | undefined
  const mayServeModules = env.command === 'serve' && serverHooks.length > 0
  return {
    name: 'vite:server',
    isBridge: true,
    ...(mayServeModules && {
      load: { order: 'pre', filter: { id: VIRTUAL_ID }, handler: (id: string) => loadServed?.(id) },
    }),
    async configureDev(context) {
      const [
        { createViteServer },
        { loadedScripts, serveNamedFiles },
        { configureServer, withOwnListeners },
      ] = await Promise.all([
        import('./vite-server.ts'),
        import('./fallbacks.ts'),
        import('./configure-server.ts'),
      ])
      const server = (bridge.server = createViteServer(context, config, bridge))
      bridge.serveNamedFiles = (html) => serveNamedFiles(context, html)
      for (const hook of hooksOf(plugins, 'closeWatcher'))
        context.onClose(async () => void (await callViteHook(hook, [])))
      awaitLaterServers(context)
      const hotHooks = hooksOf(plugins, 'hotUpdate', 'handleHotUpdate')
      if (hotHooks.length > 0) {
        context.watcher.addTree(config.root)
        context.onHotUpdate((change, ids) => chooseModules(change, ids, hotHooks, server, bridge))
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
      const { configureServer, createBaseServer } = await import('./configure-server.ts')
      const server = Object.assign(createBaseServer(context), { config })
      await configureServer(context, server, hooksOf(plugins, 'configurePreviewServer'))
    },
  }
}

const running: DevContext[] = []

/** A plugin may run the app's modules on a server of its own, which has to hear of a change before that plugin is asked again. */
function awaitLaterServers(context: DevContext): void {
  running.push(context)
  context.onClose(() => void running.splice(running.indexOf(context), 1))
  context.onHotUpdate(async () => {
    for (const later of running.slice(running.indexOf(context) + 1)) await later.settled()
  })
}

export function unlistedPagesPlugin(): Plugin & DevExtension {
  return {
    name: 'vite:unlisted-pages',
    isBridge: true,
    async configureDev(context) {
      context.after.push((await import('./fallbacks.ts')).unlistedPages(context))
    },
  }
}

async function chooseModules(
  { event, file }: FileChange,
  ids: string[],
  hooks: ViteHook[],
  server: ViteServer,
  { environment }: Bridge,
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
    if (hook.name === 'handleHotUpdate' && event !== 'update') continue
    const modules = await callViteHook(hook, [update], { environment })
    if (Array.isArray(modules)) update.modules = chosen = modules.filter(Boolean)
  }
  return chosen?.map(({ id }) => id)
}
