// The dev server in the shape that `configureServer` is given.
import type { DevContext } from '../../dev/dev-server.ts'
import { fail } from '../../diagnostics/diagnostic.ts'
import type { Session } from '../session.ts'
import type { Options, ResolvedConfig } from '../vite-config.ts'
import { createFileEvents } from './file-events.ts'
import { createHotChannel } from './hot-channel.ts'
import { createMiddlewares, type Middlewares } from './middlewares.ts'
import { createModuleGraph, type ModuleGraph, type ModuleNode } from './module-graph.ts'

/** Routers reload a page's modules on every save. Run again unchanged, a component would lose its state. */
const COMPONENT = /\.(?:vue|svelte)(?:\?|$)/

export interface ViteServer extends Options {
  middlewares: Middlewares
  moduleGraph: ModuleGraph
}

export function createViteServer(context: DevContext, config: ResolvedConfig, session: Session): ViteServer {
  const { pipeline, httpServer } = context
  // Plugins invalidate a module and ask for a reload in one breath. The page must get the new code.
  let queue: Promise<unknown> = Promise.resolve()
  const inTurn = (job: () => unknown): void => {
    queue = queue.then(job).catch(context.showError)
  }
  const moduleGraph = createModuleGraph(context, (ids) => inTurn(() => context.invalidate(ids)))
  const hot = createHotChannel(context, moduleGraph, inTurn)
  const resolveId = async (specifier: string, importer?: string): Promise<{ id: string } | null> =>
    (await pipeline.resolve(specifier, importer, importer ? 'import' : 'entry')) ?? null

  const client = {
    hot,
    moduleGraph,
    pluginContainer: { resolveId },
    // It does not wait, because a plugin may call it while the server waits for that plugin.
    reloadModule: async ({ id }: ModuleNode) => inTurn(() => context.invalidate([id], !COMPONENT.test(id))),
    async transformRequest(url: string) {
      const resolved = await resolveId(url)
      if (!resolved) return null
      const { code, map = null } = await pipeline.load(resolved.id)
      return { code, map }
    },
    warmupRequest: async () => {},
    waitForRequestsIdle: async () => {},
  }
  return {
    ...client,
    config,
    httpServer,
    ws: hot,
    environments: { client: Object.assign(session.environment, client) },
    middlewares: createMiddlewares(),
    watcher: createFileEvents(context),
    get resolvedUrls() {
      const url = context.url()
      return url ? { local: [url], network: [] } : null
    },
    async transformIndexHtml(path: string, html: string) {
      const page = { file: config.root + path, path }
      return pipeline.transformHtml('post', await pipeline.transformHtml('pre', html, page), page)
    },
    restart: async () => inTurn(context.restart),
    // Plugins wrap these to print more. Volt prints its own URL.
    printUrls() {},
    bindCLIShortcuts() {},
    ssrLoadModule: () =>
      fail('vite-unsupported', 'A plugin called server.ssrLoadModule(), but Volt does not support SSR'),
  }
}
