// The way of a request, and of a WebSocket, through the dev server.
import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { DiagnosticCode } from '../../base/diagnostics/codes.ts'
import { warningOf } from '../../base/diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../../base/diagnostics/thrown.ts'
import type { DevServer, Middleware } from '../dev-server.ts'
import type { Sockets } from '../hot/sockets.ts'
import { problemsOf } from '../log.ts'
import type { Session } from '../session.ts'
import { createApp, type Handler, pluginMiddlewares } from './app.ts'
import { parseUrl, sendText } from './exchange.ts'
import { files } from './files.ts'
import { guard, refusalOf } from './guard.ts'
import { pages } from './pages.ts'
import { backendOf, forward, refuseUpgrade, ruleFor, upgradeRuleFor } from './proxy.ts'
import { forReads, isForVolt, underPrefix } from './session-url.ts'

export interface RequestOptions {
  before: Middleware[]
  after: Middleware[]
  directUrl(): string | undefined
}

function warn(session: Session, code: DiagnosticCode): (reason: string) => void {
  return (reason) => session.warn(warningOf(code, reason))
}

function voltRoutes(session: Session, directUrl: RequestOptions['directUrl']): Handler {
  const router = import('./routes.ts').then(({ createRouter }) => createRouter(session, directUrl))
  return forReads(session, async (exchange) =>
    exchange.path.startsWith('/@') ? (await router)(exchange) : 'unknown',
  )
}

function notFound(session: Session): Handler {
  const { isViteProject } = session.config
  const advice = isViteProject
    ? 'To serve it, move it to publicDir, or add it or its folder to server.fs.allow. Dotfiles and what server.fs.deny names are never served.'
    : 'To serve it, add it or its folder to server.allow. Dotfiles are never served.'
  return ({ request: { url }, response, leave, isRefused }) => {
    if (leave) leave()
    else if (!parseUrl(url)) sendText(response, 400, 'The URL is malformed')
    else if (!isRefused) sendText(response, 404, 'Not found')
    else {
      // Vite would have served it, so nobody thinks of looking at the answer.
      if (isViteProject) warn(session, 'refused')(`${url} is not served. ${advice}`)
      sendText(response, 403, `No entry reaches this file, so it is not served. ${advice}`)
    }
    return true
  }
}

export function createHandler(
  session: Session,
  { before, after, directUrl }: RequestOptions,
): DevServer['handler'] {
  const { server, projectDir } = session.config
  function explain(error: unknown): string {
    const errors = diagnosticsOf(error)
    errors.forEach(session.log.report)
    return problemsOf(errors, projectDir)[0].text
  }
  const forwardBy = (choose: typeof ruleFor): Handler =>
    forward(session.forwarder, (passage) =>
      server.proxy.length === 0 || isForVolt(session, passage)
        ? undefined
        : choose(server.proxy, passage.request.url),
    )

  const serve = createApp(
    {
      guard: guard(server, warn(session, 'refused')),
      pluginsBefore: pluginMiddlewares(before, explain),
      proxyRules: forwardBy(ruleFor),
      voltRoutes: voltRoutes(session, directUrl),
      files: files(session),
      pluginsAfter: pluginMiddlewares(after, explain),
      pages: pages(session),
      backend: forwardBy(backendOf),
      notFound: notFound(session),
    },
    explain,
  )

  return (request, response, next) => {
    // Express takes the path that a handler is mounted on out of `url`.
    const { url, originalUrl } = request as IncomingMessage & { originalUrl?: string }
    if (originalUrl?.startsWith(server.prefix) && !url?.startsWith(server.prefix)) request.url = originalUrl
    const leave = (): void => {
      request.url = url
      next!()
    }
    serve({ request, response, leave: next && leave })
  }
}

export function createUpgrader(session: Session, sockets: Sockets): DevServer['upgrade'] {
  const { server } = session.config
  return (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const isOwn = underPrefix(session, parseUrl(request.url)?.path ?? '').path === '/@volt/ws'
    const rule = isOwn ? undefined : upgradeRuleFor(server.proxy, request.url)
    if (!isOwn && !rule) return false
    socket.on('error', () => socket.destroy())
    const refusal = refusalOf(server, request)
    if (refusal) {
      warn(session, 'refused')(refusal)
      refuseUpgrade(socket, '403 Forbidden', refusal)
    } else {
      const upgraded = rule
        ? session.forwarder.upgrade(rule, request, socket, head)
        : sockets.accept(request, socket, head)
      upgraded.catch(() => socket.destroy())
    }
    return true
  }
}
