// Volt's own URLs. No query selects what is served, so `?vsn=d` and the like do
// no harm, and none can grant access.
import { H3, H3Event } from 'h3/generic'
import { encodePath } from '../../base/files/paths.ts'
import { closureOf, type DevModule } from '../dev-module.ts'
import { packMap } from '../packs/source-maps.ts'
import { packScriptOf, type Session } from '../session.ts'
import { findModule } from './access.ts'
import { clientAlias, clientScript, reactPreambleScript } from './client-scripts.ts'
import { JSON_TYPE, SCRIPT_TYPE, sendContent } from './exchange.ts'
import { serveEmitted } from './files.ts'
import {
  sendEntry,
  sendImportedNames,
  sendLazy,
  sendSheet,
  sendStaticImport,
  sendStyleMap,
} from './module-routes.ts'
import type { Exchange, Outcome } from './session-url.ts'
import { sendWorker } from './worker-scripts.ts'

/** `directUrl` is the origin that the server listens on. */
export function createRouter(
  session: Session,
  directUrl: () => string | undefined,
): (exchange: Exchange) => Promise<Outcome> {
  const { config, packs } = session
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
      const module = await findModule(session, rest)
      if (typeof module !== 'object') return module ?? 'unknown'
      await send(exchange, module)
      return 'answered'
    })
  }

  // Under any other URL the browser would start a second client, with a registry of its own.
  scriptRoute('/@volt/client', ({ hasPrefix, query }) =>
    hasPrefix && query.size === 0
      ? clientScript(config, directUrl(), session.serverSide && true)
      : clientAlias(config),
  )
  scriptRoute('/@vite/client', () => clientAlias(config))
  scriptRoute('/@react-refresh', reactPreambleScript)

  moduleRoute('/@volt/entry/**', ({ response }, module) => sendEntry(session, response, module))
  moduleRoute('/@volt/load/**', ({ response, query }, module) =>
    sendLazy(session, response, module, query.get('have')?.split('.') ?? []),
  )
  moduleRoute('/@volt/imports/**', ({ response, query }, module) =>
    sendStaticImport(session, response, module, query.get('have')?.split('.') ?? []),
  )
  moduleRoute('/@volt/imported/**', async ({ response }, module) => sendImportedNames(response, module))
  moduleRoute('/@volt/css/**', ({ response, path }, module) => sendSheet(session, response, module, path))
  moduleRoute('/@volt/sheet-map/**', ({ response }, module) =>
    sendStyleMap(session, response, closureOf([module])),
  )
  moduleRoute('/@volt/style-map/**', ({ response }, module) => sendStyleMap(session, response, [module]))
  moduleRoute('/@volt/worker/**', ({ request, response }, module) =>
    sendWorker(session, request, response, module),
  )

  route('/@volt/pack/**', ({ response }, rest) => {
    const [, hash = '', isMap] = /^\/(\w+)\.js(\.map)?$/.exec(rest) ?? []
    const pack = packs.get(hash)
    const body = isMap ? pack && packMap(config, pack) : packScriptOf(session, hash)
    if (!body) return 'unknown'
    sendContent(
      response,
      isMap ? { type: JSON_TYPE, body } : { type: SCRIPT_TYPE, body, tag: hash, immutable: true },
    )
    return 'answered'
  })
  route('/@volt/file/**', (exchange, rest) => serveEmitted(session, exchange, rest))

  return async (exchange) => {
    const url = `http://volt${encodePath(exchange.path)}`
    const outcome = await app.handler(new H3Event(new Request(url), { exchange }))
    return typeof outcome === 'string' ? (outcome as Outcome) : 'unknown'
  }
}
