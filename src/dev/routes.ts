// The URLs that the dev server answers. No query selects what is served, so `?vsn=d` and the like do
// no harm, and none can grant access.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { H3, H3Event } from 'h3/generic'
import { encodePath } from '../html/tags.ts'
import { findModule } from './access.ts'
import { clientAlias, clientScript, reactPreambleScript } from './client-scripts.ts'
import { closureOf, type DevModule } from './dev-module.ts'
import { JSON_TYPE, type RequestUrl, SCRIPT_TYPE, sendContent } from './exchange.ts'
import { serveEmitted, serveFile } from './file-routes.ts'
import {
  sendEntry,
  sendImportedNames,
  sendLazy,
  sendSheet,
  sendStaticImport,
  sendStyleMap,
} from './module-routes.ts'
import type { Site } from './site.ts'
import { packMap } from './source-maps.ts'
import { sendWorker } from './worker-scripts.ts'

/** `refused` is for a file that exists, but that nothing allows. */
export type Outcome = 'answered' | 'refused' | 'unknown'

export interface Exchange extends RequestUrl {
  request: IncomingMessage
  response: ServerResponse
  /** Whether the URL had `server.prefix`, which `path` is without. */
  hasPrefix: boolean
  /** The origin that the server listens on. */
  directUrl: string | undefined
}

/** Handlers write to Node's response themselves, as the middlewares of plugins around them do. */
export function createRouter(site: Site): (exchange: Exchange) => Promise<Outcome> {
  const { config, packs } = site
  const app = new H3()

  /** `rest` is the part of the path that `/**` stands for. */
  function route(
    pattern: string,
    answer: (exchange: Exchange, rest: string) => Outcome | Promise<Outcome>,
  ): void {
    app.get(pattern, ({ context }) => {
      const exchange = context.exchange as Exchange
      return answer(exchange, exchange.path.slice(pattern.indexOf('/**')))
    })
  }

  function scriptRoute(pattern: string, codeFor: (exchange: Exchange) => string | Promise<string>): void {
    route(pattern, async (exchange) => {
      sendContent(exchange.response, { type: SCRIPT_TYPE, body: await codeFor(exchange) })
      return 'answered' as const
    })
  }

  function moduleRoute(
    pattern: string,
    send: (exchange: Exchange, module: DevModule) => Promise<void>,
  ): void {
    route(pattern, async (exchange, rest) => {
      const module = await findModule(site, rest)
      if (typeof module !== 'object') return module ?? 'unknown'
      await send(exchange, module)
      return 'answered'
    })
  }

  // Under any other URL the browser would start a second client, with a registry of its own.
  scriptRoute('/@volt/client', ({ hasPrefix, query, directUrl }) =>
    hasPrefix && query.size === 0 ? clientScript(config, directUrl) : clientAlias(config),
  )
  scriptRoute('/@vite/client', () => clientAlias(config))
  scriptRoute('/@react-refresh', reactPreambleScript)

  moduleRoute('/@volt/entry/**', ({ response }, module) => sendEntry(site, response, module))
  moduleRoute('/@volt/load/**', ({ response, query }, module) =>
    sendLazy(site, response, module, query.get('have')?.split('.') ?? []),
  )
  moduleRoute('/@volt/imports/**', ({ response, query }, module) =>
    sendStaticImport(site, response, module, query.get('have')?.split('.') ?? []),
  )
  moduleRoute('/@volt/imported/**', async ({ response }, module) => sendImportedNames(response, module))
  moduleRoute('/@volt/css/**', ({ response, path }, module) => sendSheet(site, response, module, path))
  moduleRoute('/@volt/sheet-map/**', ({ response }, module) =>
    sendStyleMap(site, response, closureOf([module])),
  )
  moduleRoute('/@volt/style-map/**', ({ response }, module) => sendStyleMap(site, response, [module]))
  moduleRoute('/@volt/worker/**', ({ request, response }, module) =>
    sendWorker(site, request, response, module),
  )

  route('/@volt/pack/**', ({ response }, rest) => {
    const [, hash = '', isMap] = /^\/(\w+)\.js(\.map)?$/.exec(rest) ?? []
    const pack = packs.get(hash)
    if (!pack) return 'unknown'
    if (isMap) sendContent(response, { type: JSON_TYPE, body: packMap(config, pack) })
    else sendContent(response, { type: SCRIPT_TYPE, body: pack.script, tag: hash, immutable: true })
    return 'answered'
  })
  route('/@volt/file/**', (exchange, rest) => serveEmitted(site, exchange, rest))
  route('/@volt/**', () => 'unknown')
  route('/**', (exchange) => serveFile(site, exchange))

  return async (exchange) => {
    const url = `http://volt${encodePath(exchange.path)}`
    const outcome = await app.handler(new H3Event(new Request(url), { exchange }))
    return typeof outcome === 'string' ? (outcome as Outcome) : 'unknown'
  }
}
