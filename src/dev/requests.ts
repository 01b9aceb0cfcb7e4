// The way of a request: guards, plugins, proxy rules, Volt's routes, plugins again, pages, the backend.
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { warningOf } from '../diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../diagnostics/thrown.ts'
import type { DevServer, Middleware, Next } from './dev-server.ts'
import { isRead, parseUrl, runMiddlewares, sendText } from './exchange.ts'
import { guard, refusalOf } from './guards.ts'
import { problemsOf } from './log.ts'
import { servePage } from './pages.ts'
import { backendOf, refuseUpgrade, ruleFor, upgradeRuleFor } from './proxy.ts'
import type { Exchange, Outcome } from './routes.ts'
import type { Site } from './site.ts'
import type { Sockets } from './sockets.ts'

export interface RequestOptions {
  before: Middleware[]
  after: Middleware[]
  directUrl(): string | undefined
}

/** The path under `server.prefix`. One that lacks the prefix stays as it is. */
function underPrefix({ config }: Site, path: string): { path: string; hasPrefix: boolean } {
  const { prefix } = config.server
  const hasPrefix = path.startsWith(prefix)
  return { path: hasPrefix ? path.slice(prefix.length - 1) : path, hasPrefix }
}

function warn(site: Site, code: string): (reason: string) => void {
  return (reason) => site.warn(warningOf(code, reason))
}

function refuseFile(site: Site, { url }: IncomingMessage, response: ServerResponse): void {
  const advice = site.config.isViteProject
    ? 'To serve it, move it to publicDir, or add it or its folder to server.fs.allow. Dotfiles and what server.fs.deny names are never served.'
    : 'To serve it, add it or its folder to server.allow. Dotfiles are never served.'
  // Vite would have served it, so nobody thinks of looking at the answer.
  if (site.config.isViteProject) warn(site, 'refused')(`${url} is not served. ${advice}`)
  sendText(response, 403, `No entry reaches this file, so it is not served. ${advice}`)
}

export function createHandler(
  site: Site,
  { before, after, directUrl }: RequestOptions,
): DevServer['handler'] {
  const { server, projectDir } = site.config
  const guarded = guard(server, warn(site, 'refused'))

  // The server listens without waiting for h3 to load.
  const router = import('./routes.ts').then(({ createRouter }) => createRouter(site))

  function exchangeOf(request: IncomingMessage, response: ServerResponse): Exchange | undefined {
    const url = isRead(request) ? parseUrl(request.url) : undefined
    return url && { ...url, ...underPrefix(site, url.path), request, response, directUrl: directUrl() }
  }

  return (request, response, leave) => {
    // Express takes the path that a handler is mounted on out of `url`.
    const { url, originalUrl } = request as IncomingMessage & { originalUrl?: string }
    if (originalUrl?.startsWith(server.prefix) && !url?.startsWith(server.prefix)) request.url = originalUrl
    let outcome: Outcome = 'unknown'

    const ownRoutes = async (next: Next): Promise<void> => {
      let exchange = exchangeOf(request, response)
      const rule = exchange?.path.startsWith('/@volt/') ? undefined : ruleFor(server.proxy, request.url)
      if (rule) {
        if (await site.forwarder.request(rule, request, response)) return
        exchange = exchangeOf(request, response)
      }
      if (exchange) outcome = await (await router)(exchange)
      if (outcome !== 'answered') next()
    }
    const rest = async (next: Next): Promise<void> => {
      const exchange = exchangeOf(request, response)
      if (exchange && (await servePage(site, exchange, !leave && outcome !== 'refused'))) return
      const backend = exchange?.path.startsWith('/@volt/') ? undefined : backendOf(server.proxy)
      if (backend) await site.forwarder.request(backend, request, response)
      else next()
    }
    const finish: Next = (error) => {
      if (error) {
        const errors = diagnosticsOf(error)
        errors.forEach(site.log.report)
        if (!response.writableEnded) sendText(response, 500, problemsOf(errors, projectDir)[0].text)
      } else if (leave) {
        request.url = url
        leave()
      } else if (!parseUrl(request.url)) sendText(response, 400, 'The URL is malformed')
      else if (outcome === 'refused') refuseFile(site, request, response)
      else sendText(response, 404, 'Not found')
    }
    const step =
      (run: (next: Next) => Promise<void>): Middleware =>
      (_request, _response, next) =>
        run(next)
    runMiddlewares([guarded, ...before, step(ownRoutes), ...after, step(rest)], request, response, finish)
  }
}

export function createUpgrader(site: Site, sockets: Sockets): DevServer['upgrade'] {
  const { server } = site.config
  return (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const isOwn = underPrefix(site, parseUrl(request.url)?.path ?? '').path === '/@volt/ws'
    const rule = isOwn ? undefined : upgradeRuleFor(server.proxy, request.url)
    if (!isOwn && !rule) return false
    socket.on('error', () => socket.destroy())
    const refusal = refusalOf(server, request)
    if (refusal) {
      warn(site, 'refused')(refusal)
      refuseUpgrade(socket, '403 Forbidden', refusal)
    } else {
      const upgraded = rule
        ? site.forwarder.upgrade(rule, request, socket, head)
        : sockets.accept(request, socket, head)
      upgraded.catch(() => socket.destroy())
    }
    return true
  }
}
