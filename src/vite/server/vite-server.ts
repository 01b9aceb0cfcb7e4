// The dev server in the shape that `configureServer` is given.
import { fail, warningOf } from '../../base/diagnostics/diagnostic.ts'
import { absolutePath, isHtml, isInside } from '../../base/files/paths.ts'
import { readTextIfPresent } from '../../base/files/text.ts'
import type { DevContext } from '../../dev/dev-server.ts'
import { mapStack } from '../../dev/server-side/stack-traces.ts'
import { culpritAt, runAs } from '../../pipeline/plugin-scope.ts'
import type { Bridge } from '../bridge.ts'
import type { ResolvedConfig } from '../vite-config.ts'
import { type BaseServer, createBaseServer } from './configure-server.ts'
import { createFileEvents } from './file-events.ts'
import { createHotChannel } from './hot-channel.ts'
import { createModuleGraph, joinGraphs, type ModuleGraph, type ModuleNode } from './module-graph.ts'
import { createSsrEnvironment } from './ssr-environment.ts'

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
  const resolveId = async (specifier: string, importer?: string): Promise<{ id: string } | null> =>
    (await pipeline.resolve(specifier, importer, importer ? 'import' : 'entry')) ?? null
  const moduleGraph = createModuleGraph({
    modules: context.modules,
    resolveId,
    invalidate: (ids) => inTurn(() => context.invalidate(ids)),
  })
  const hot = createHotChannel(context, moduleGraph, inTurn, warnOfLack)
  const ssr = createSsrEnvironment(context)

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
    environments: {
      client: Object.assign(bridge.environment, client),
      ssr: Object.assign(bridge.serverSide!.environment, ssr),
    },
    moduleGraph: joinGraphs(moduleGraph, ssr.moduleGraph),
    pluginContainer: {
      ...client.pluginContainer,
      // The plugins have been started already.
      buildStart: async () => {},
      resolveId: (specifier: string, importer?: string, options?: { ssr?: boolean }) =>
        (options?.ssr ? ssr : client).pluginContainer.resolveId(specifier, importer),
    },
    transformRequest: (url: string, options?: { ssr?: boolean }) =>
      (options?.ssr ? ssr : client).transformRequest(url),
    watcher: createFileEvents(context),
    transformIndexHtml(url: string, html: string) {
      const path = `/${url.replace(/[?#].*/s, '').replace(/^\//, '')}`
      const named = absolutePath(config.root, `.${path.endsWith('/') ? `${path}index.html` : path}`)
      // The URL is a visitor's, and most are routes of the one page.
      const isPage = isHtml(named) && isInside(config.root, named) && readTextIfPresent(named) === html
      return context.transformPage(isPage ? named : `${config.root}/index.html`, html, path)
    },
    restart: async () => inTurn(context.restart),
    listen: async () => server,
    close: async () => void (isClosing || warnOfLack('server.close()')),
    openBrowser: () => warnOfLack('server.openBrowser()'),
    ssrLoadModule: context.loadModule,
    async ssrTransform(code: string, _map: unknown, url: string) {
      if (code === (await client.transformRequest(url))?.code) return ssr.transformRequest(url)
      return lacking('ssrTransform()', 'takes only the code that transformRequest() gave')()
    },
    // Stack traces lead to the sources already, unless a library has put its own `prepareStackTrace` in place.
    ssrFixStacktrace(error: Error) {
      if (typeof error?.stack === 'string') error.stack = mapStack(error.stack)
    },
    ssrRewriteStacktrace: mapStack,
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
