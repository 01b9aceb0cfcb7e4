// Runs `configureServer` and `configurePreviewServer`, and puts what they add in the way of requests.
import type { Server } from 'node:http'
import { encodePath } from '../../base/files/paths.ts'
import type { DevContext, Middleware, PreviewContext } from '../../dev/dev-server.ts'
import { networkUrls } from '../../dev/http/listening.ts'
import { callListener, guardListeners, runAs, runGuarded } from '../../pipeline/plugin-scope.ts'
import { callViteHook, type ViteHook } from '../plugin-hooks.ts'
import type { Options } from '../vite-config.ts'
import { createMiddlewares, type Layer, type Middlewares, runLayers } from './middlewares.ts'

/** What Vite's dev and preview servers have in common. */
export interface BaseServer extends Options {
  httpServer: Server
  middlewares: Middlewares
  readonly resolvedUrls: { local: string[]; network: string[] } | null
  printUrls(): unknown
  bindCLIShortcuts(): void
}

export function createBaseServer({ config, httpServer, url }: PreviewContext): BaseServer {
  const isPublic = config.server.host === '0.0.0.0' || config.server.host === '::'
  return {
    httpServer,
    middlewares: createMiddlewares(),
    get resolvedUrls() {
      const local = url()
      return local ? { local: [local], network: isPublic ? networkUrls(local) : [] } : null
    },
    // Plugins wrap these to print more. Volt prints its own URL.
    printUrls() {},
    bindCLIShortcuts() {},
  }
}

/**
 * A hook may return a function, whose middlewares get only what Volt does not serve.
 * It gives the middlewares that come first.
 */
export async function configureServer(
  context: PreviewContext,
  server: BaseServer,
  hooks: ViteHook[],
): Promise<() => Layer[]> {
  const { httpServer, report } = context
  if (hooks.length === 0) return () => []
  guardListeners(httpServer, report)
  const { stack } = server.middlewares
  let printer: string | undefined
  async function call(hook: ViteHook, args: unknown[]): Promise<unknown> {
    const { name } = hook.plugin
    const { printUrls } = server
    const result = await runAs({ name, place: `its ${hook.name} hook` }, () => callViteHook(hook, args))
    if (server.printUrls !== printUrls) printer = name
    return result
  }

  const lateHooks: ViteHook[] = []
  for (const hook of hooks) {
    const handler = await call(hook, [server])
    if (typeof handler === 'function') lateHooks.push({ ...hook, handler: handler as ViteHook['handler'] })
  }
  const early = new Set(stack)
  for (const hook of lateHooks) await call(hook, [])
  const late = new Set(server.middlewares.stack.filter((layer) => !early.has(layer)))
  const layers = (isLate: boolean): Layer[] =>
    server.middlewares.stack.filter((layer) => late.has(layer) === isLate)
  context.before.push((request, response, next) => runLayers(layers(false), request, response, next))
  context.after.push(
    withoutPrefix(context.config.server.prefix, (request, response, next) =>
      runLayers(layers(true), request, response, next),
    ),
  )

  if (printer && !httpServer.listening) {
    const culprit = { name: printer, place: 'its server.printUrls' }
    httpServer.once('listening', () =>
      setImmediate(() => runGuarded(culprit, () => server.printUrls(), report)),
    )
  }
  return () => layers(false)
}

/** Vite has taken `base` off the URL by the time that it comes to the late middlewares. */
function withoutPrefix(prefix: string, middleware: Middleware): Middleware {
  const start = encodePath(prefix).slice(0, -1)
  return (request, response, next) => {
    if (!request.url!.startsWith(`${start}/`)) return middleware(request, response, next)
    request.url = request.url!.slice(start.length)
    return middleware(request, response, (error) => {
      // A plugin may have pointed it at another page, with the base or without.
      if (!request.url!.startsWith(`${start}/`)) request.url = start + request.url
      next(error)
    })
  }
}

/**
 * Vite makes a new HTTP server for each load of the config, and Volt keeps one. So the listeners that
 * `configure` adds are told that it listens if it already does, and that it closed when they are dropped.
 */
export async function withOwnListeners(
  { httpServer, onClose, report }: DevContext,
  configure: () => Promise<void>,
): Promise<void> {
  const wasListening = httpServer.listening
  guardListeners(httpServer, report)
  const present = new Set(listenersOf(httpServer).map(({ listener }) => listener))
  let added: ReturnType<typeof listenersOf> = []
  const tell = (name: string): void => {
    for (const { event, listener } of added)
      if (event === name) callListener(httpServer, listener, [], report)
  }
  onClose(() => {
    tell('close')
    for (const { event, listener } of added) httpServer.off(event, listener)
  })
  try {
    await configure()
  } finally {
    added = listenersOf(httpServer).filter(({ listener }) => !present.has(listener))
  }
  if (wasListening) tell('listening')
}

function listenersOf(server: Server): { event: string | symbol; listener: () => void }[] {
  return server
    .eventNames()
    .flatMap((event) =>
      server.rawListeners(event).map((listener) => ({ event, listener: listener as () => void })),
    )
}
