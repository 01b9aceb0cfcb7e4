// Runs `configureServer` and the hot-update hooks on Volt's servers.
import type { Server } from 'node:http'
import type { DevContext, DevExtension, Middleware } from '../../dev/dev-server.ts'
import type { FileChange } from '../../dev/watcher.ts'
import { readText } from '../../files/text.ts'
import type { Plugin } from '../../pipeline/plugin.ts'
import { callHook, type Hook, hooksOf } from '../plugin-hooks.ts'
import type { Session } from '../session.ts'
import type { ResolvedConfig } from '../vite-config.ts'
import { createMiddlewares, runLayers } from './middlewares.ts'
import type { ModuleNode } from './module-graph.ts'
import type { ViteServer } from './vite-server.ts'

export function serverPlugin(config: ResolvedConfig, session: Session): Plugin & DevExtension {
  const { plugins } = session
  return {
    name: 'vite:server',
    async configureDev(context) {
      const [{ createViteServer }, { loadedScripts, serveNamedFiles }] = await Promise.all([
        import('./vite-server.ts'),
        import('./fallbacks.ts'),
      ])
      const server = (session.server = createViteServer(context, config, session))
      session.serveNamedFiles = (html) => serveNamedFiles(context, html)
      for (const hook of hooksOf(plugins, 'closeWatcher'))
        context.onClose(async () => void (await callHook(hook, [])))
      await withOwnListeners(context, () =>
        configureServer(context, server, hooksOf(plugins, 'configureServer')),
      )
      if (plugins.some((plugin) => plugin.load)) context.after.unshift(loadedScripts(context))
      const hotHooks = hooksOf(plugins, 'hotUpdate', 'handleHotUpdate')
      if (hotHooks.length === 0) return
      context.watcher.addTree(config.root)
      context.onHotUpdate((change, ids) => chooseModules(change, ids, hotHooks, server, session))
    },
    configurePreview(context) {
      const server = {
        config,
        httpServer: context.httpServer,
        middlewares: createMiddlewares(),
        printUrls() {},
      }
      return configureServer(context, server, hooksOf(plugins, 'configurePreviewServer'))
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

/** A hook may return a function, whose middlewares get only what Volt does not serve. */
async function configureServer(
  context: Pick<DevContext, 'before' | 'after'>,
  server: Pick<ViteServer, 'middlewares'>,
  hooks: Hook[],
): Promise<void> {
  const lateHooks: Hook[] = []
  for (const hook of hooks) {
    const handler = await callHook(hook, [server])
    if (typeof handler === 'function') lateHooks.push({ ...hook, handler: handler as Hook['handler'] })
  }
  const early = new Set(server.middlewares.stack)
  for (const hook of lateHooks) await callHook(hook, [])
  const late = new Set(server.middlewares.stack.filter((layer) => !early.has(layer)))
  const run =
    (isLate: boolean): Middleware =>
    (request, response, next) =>
      runLayers(
        server.middlewares.stack.filter((layer) => late.has(layer) === isLate),
        request,
        response,
        next,
      )
  context.before.push(run(false))
  context.after.push(run(true))
}

/**
 * Vite makes a new HTTP server for each load of the config, and Volt keeps one. So the listeners that
 * `configure` adds are told that it listens if it already does, and that it closed when they are dropped.
 */
async function withOwnListeners(
  { httpServer, onClose }: DevContext,
  configure: () => Promise<void>,
): Promise<void> {
  const wasListening = httpServer.listening
  const present = new Set(listenersOf(httpServer).map(({ listener }) => listener))
  await configure()
  const added = listenersOf(httpServer).filter(({ listener }) => !present.has(listener))
  const tell = (name: string): void => {
    for (const { event, listener } of added) if (event === name) listener.call(httpServer)
  }
  if (wasListening) tell('listening')
  onClose(() => {
    tell('close')
    for (const { event, listener } of added) httpServer.off(event, listener)
  })
}

function listenersOf(server: Server): { event: string | symbol; listener: () => void }[] {
  return server
    .eventNames()
    .flatMap((event) =>
      server.rawListeners(event).map((listener) => ({ event, listener: listener as () => void })),
    )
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
