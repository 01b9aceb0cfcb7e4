// Volt's own URLs, then `publicDir`, then the files under `root`.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { isHtml, realPathOf } from '../config/entries.ts'
import { isStylesheet } from '../css/language.ts'
import { encodePath } from '../html/tags.ts'
import {
  findModule,
  findPublicFile,
  findSourceFile,
  findSpecialModule,
  findVirtualModule,
  isScript,
} from './access.ts'
import { classicWorkerScript, clientScript, reactPreambleScript } from './client-scripts.ts'
import { closureOf, type DevModule } from './dev-module.ts'
import { JSON_TYPE, type RequestUrl, SCRIPT_TYPE, sendContent } from './exchange.ts'
import { contentTypeOf, findFile, sendFile } from './files.ts'
import { moduleFor } from './graph.ts'
import { sendEntry, sendLazy, sendSheet, sendStyleMap } from './module-routes.ts'
import type { Site } from './site.ts'
import { packMap } from './source-maps.ts'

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

/** `rest` follows the route's name, and starts with a slash. */
type Route = (site: Site, exchange: Exchange, rest: string) => Outcome | Promise<Outcome>

function sendScript({ response }: Exchange, body: string): Outcome {
  sendContent(response, { type: SCRIPT_TYPE, body })
  return 'answered'
}

function moduleRoute(send: (site: Site, exchange: Exchange, module: DevModule) => Promise<unknown>): Route {
  return async (site, exchange, rest) => {
    const module = await findModule(site, rest)
    if (typeof module !== 'object') return module ?? 'unknown'
    await send(site, exchange, module)
    return 'answered'
  }
}

const ROUTES: Record<string, Route> = {
  entry: moduleRoute((site, { response }, module) => sendEntry(site, response, module)),
  load: moduleRoute((site, { response, query }, module) =>
    sendLazy(site, response, module, query.get('have')?.split('.') ?? []),
  ),
  css: moduleRoute((site, { response, path }, module) => sendSheet(site, response, module, path)),
  'sheet-map': moduleRoute((site, { response }, module) => sendStyleMap(site, response, closureOf([module]))),
  'style-map': moduleRoute((site, { response }, module) => sendStyleMap(site, response, [module])),
  worker: moduleRoute(async ({ config: { server } }, exchange, module) => {
    // A script from another origin cannot resolve a relative URL.
    const { host, 'x-forwarded-proto': protocol } = exchange.request.headers
    const isSecure = protocol === 'https' || 'encrypted' in exchange.request.socket
    const origin = server.origin ?? `${isSecure ? 'https' : 'http'}://${host}`
    sendScript(
      exchange,
      await classicWorkerScript(`${origin}${server.prefix}@volt/entry${encodePath(module.path)}`),
    )
  }),

  pack({ config, packs }, { response }, rest) {
    const [, hash = '', isMap] = /^\/(\w+)\.js(\.map)?$/.exec(rest) ?? []
    const pack = packs.get(hash)
    if (!pack) return 'unknown'
    if (isMap) sendContent(response, { type: JSON_TYPE, body: packMap(config, pack) })
    else sendContent(response, { type: SCRIPT_TYPE, body: pack.script, tag: hash, immutable: true })
    return 'answered'
  },

  file({ graph }, { response }, rest) {
    const { source, originalFileName } = graph.assets.get(/^\/(\w*)/.exec(rest)![1]) ?? {}
    if (source !== undefined) {
      sendContent(response, { type: contentTypeOf(rest), body: source })
      return 'answered'
    }
    const file = originalFileName && findFile(originalFileName, { folders: [realPathOf(originalFileName)] })
    if (typeof file !== 'object') return file || 'unknown'
    sendFile(response, file)
    return 'answered'
  },
}

async function serveOwnUrl(site: Site, exchange: Exchange): Promise<Outcome | undefined> {
  const { path, hasPrefix, directUrl } = exchange
  if (path === '/@volt/client' && hasPrefix && exchange.query.size === 0) {
    return sendScript(exchange, await clientScript(site.config, directUrl))
  }
  // Under any other URL the browser would start a second client, with a registry of its own.
  if (path === '/@volt/client' || path === '/@vite/client') {
    return sendScript(
      exchange,
      `export * from ${JSON.stringify(`${site.config.server.prefix}@volt/client`)};\n`,
    )
  }
  if (path === '/@react-refresh') return sendScript(exchange, await reactPreambleScript())
  const [, name, rest] = /^\/@volt\/([\w-]+)(\/.*)$/s.exec(path) ?? []
  if (name) return Object.hasOwn(ROUTES, name) ? ROUTES[name](site, exchange, rest) : 'unknown'
}

function wantsScript({ request }: Exchange): boolean {
  return /^(script|worker|sharedworker)$/.test(request.headers['sec-fetch-dest'] ?? '')
}

async function sendModule(site: Site, exchange: Exchange, module: DevModule): Promise<Outcome> {
  const { response, path } = exchange
  if (isStylesheet(module.id) && !wantsScript(exchange)) await sendSheet(site, response, module, path)
  else await sendEntry(site, response, module)
  return 'answered'
}

/** No query has any effect, so `?vsn=d` and the like do no harm and none can grant access. */
export async function route(site: Site, exchange: Exchange): Promise<Outcome> {
  const { path, response, hasPrefix } = exchange
  const own = await serveOwnUrl(site, exchange)
  if (own) return own
  if (!hasPrefix && !path.startsWith('/@')) return 'unknown'

  const special = findSpecialModule(site, path)
  if (special) return sendModule(site, exchange, special)
  const publicFile = findPublicFile(site, path)
  if (publicFile) {
    site.publicFiles.add(publicFile.path)
    site.graph.watcher.addFile(publicFile.path)
    sendFile(response, publicFile)
    return 'answered'
  }

  const file = await findSourceFile(site, path)
  if (file === 'refused') return file
  if (!file) {
    const virtual = (path.startsWith('/@') || wantsScript(exchange)) && (await findVirtualModule(site, path))
    return virtual ? sendModule(site, exchange, virtual) : 'unknown'
  }
  const known = site.graph.byId.get(file.path)
  const isEntry = known !== undefined && site.entries.has(known)
  // Pages come after the middlewares of plugins.
  if (isEntry && isHtml(file.path)) return 'unknown'
  if (isEntry || isScript(file.path) || isStylesheet(file.path) || wantsScript(exchange)) {
    return sendModule(site, exchange, moduleFor(site.graph, file.path))
  }
  sendFile(response, file)
  return 'answered'
}
