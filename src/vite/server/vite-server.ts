// The dev server in the shape that `configureServer` is given.
import { fail, warningOf } from '../../base/diagnostics/diagnostic.ts'
import type { DevContext } from '../../dev/dev-server.ts'
import { culpritAt, runAs } from '../../pipeline/plugin-scope.ts'
import type { Bridge } from '../bridge.ts'
import type { ResolvedConfig } from '../vite-config.ts'
import { type BaseServer, createBaseServer } from './configure-server.ts'
import { createFileEvents } from './file-events.ts'
import { createHotChannel } from './hot-channel.ts'
import { createModuleGraph, type ModuleGraph, type ModuleNode } from './module-graph.ts'

/** Routers reload a page's modules on every save. Run again unchanged, a component would lose its state. */
const COMPONENT = /\.(?:vue|svelte)(?:\?|$)/

export interface ViteServer extends BaseServer {
  close(): Promise<void>
  moduleGraph: ModuleGraph
}

export function createViteServer(context: DevContext, config: ResolvedConfig, bridge: Bridge): ViteServer {
  const { pipeline } = context
  // Plugins invalidate a module and ask for a reload in one breath. The page must get the new code.
  let queue: Promise<unknown> = Promise.resolve()
  const inTurn = (job: () => unknown): void => {
    queue = runAs(undefined, () => queue.then(job).catch(context.showError))
  }
  const warnOfLack = lackWarner(context)
  const moduleGraph = createModuleGraph(context, (ids) => inTurn(() => context.invalidate(ids)))
  const hot = createHotChannel(context, moduleGraph, inTurn, warnOfLack)
  const resolveId = async (specifier: string, importer?: string): Promise<{ id: string } | null> =>
    (await pipeline.resolve(specifier, importer, importer ? 'import' : 'entry')) ?? null

  const client = {
    hot,
    moduleGraph,
    pluginContainer: {
      resolveId,
      load: lacking('pluginContainer.load()', 'offers only transformRequest()'),
      transform: lacking('pluginContainer.transform()', 'offers only transformRequest()'),
    },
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
  let isClosing = false
  const server: ViteServer = Object.assign(createBaseServer(context), client, {
    config,
    ws: hot,
    environments: { client: Object.assign(bridge.environment, client) },
    watcher: createFileEvents(context),
    async transformIndexHtml(path: string, html: string) {
      const page = { file: config.root + path, path }
      return pipeline.transformHtml('post', await pipeline.transformHtml('pre', html, page), page)
    },
    restart: async () => inTurn(context.restart),
    listen: async () => server,
    close: async () => void (isClosing || warnOfLack('server.close()')),
    openBrowser: () => warnOfLack('server.openBrowser()'),
    ssrLoadModule: lacking('ssrLoadModule()', 'does not support SSR'),
    ssrTransform: lacking('ssrTransform()', 'does not support SSR'),
    // With no module run on the server, no stack needs mending.
    ssrFixStacktrace() {},
    ssrRewriteStacktrace: (stack: string) => stack,
  })
  // Plugins wrap `close` to clean up.
  context.onClose(() => {
    isClosing = true
    return server.close()
  })
  return server
}

/** Vite's are async, so a plugin that can do without one catches a rejection. */
function lacking(method: string, reason: string): () => Promise<never> {
  return async () => fail('vite-unsupported', `A plugin called server.${method}, but Volt ${reason}`)
}

/** Says once that something which a plugin just did has no effect. */
function lackWarner({ report }: DevContext): (what: string) => void {
  const said = new Set<string>()
  return (what) => {
    const name = culpritAt('')?.name
    const message = `Volt ignores ${what}, which ${name ? `the plugin "${name}"` : 'a plugin'} uses`
    if (!said.has(message)) report(warningOf('vite-unsupported', message))
    said.add(message)
  }
}
