// Any web page can send requests to a server on this machine. These checks keep it from reading the
// answers: `Host` against DNS rebinding, and `Origin` against plain cross-origin requests.
import type { IncomingMessage } from 'node:http'
import { isIP } from 'node:net'
import type { ServerConfig } from '../../config/config.ts'
import type { Handler } from './app.ts'
import { sendText } from './exchange.ts'

const HOST_HEADER = /^(\[[\da-f:.]+\]|[\w.-]+)(?::\d+)?$/i
const LOOPBACK = /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[::1\])$/

export function bracketed(address: string): string {
  return address.includes(':') && address[0] !== '[' ? `[${address}]` : address
}

function parseOrigin(origin: string | undefined): URL | undefined {
  return origin !== undefined && URL.canParse(origin) ? new URL(origin) : undefined
}

/** `.example.com` and `*.example.com` take the domain and all under it. */
function matchesHost(pattern: string, hostname: string): boolean {
  const domain = /^\*?\.(.+)/.exec(pattern)?.[1].toLowerCase()
  return domain ? hostname === domain || hostname.endsWith(`.${domain}`) : hostname === pattern.toLowerCase()
}

function isAllowedHost(server: ServerConfig, hostname: string): boolean {
  if (server.allowedHosts === true || LOOPBACK.test(hostname)) return true
  // An address is no name that someone else could point here. Behind Docker it is not the server's own.
  if (isIP(hostname.replace(/^\[|\]$/g, ''))) return true
  const own = [server.host, parseOrigin(server.origin)?.hostname ?? '']
  return [...own, ...server.allowedHosts].some((pattern) =>
    matchesHost(pattern.replace(/(?<=[^:]):\d+$/, ''), hostname),
  )
}

function matchesOrigin(pattern: string | RegExp, origin: string, url: URL | undefined): boolean {
  if (typeof pattern !== 'string') return origin.search(pattern) !== -1
  const [, scheme, host] = /^(\w+:)\/\/([^/]+)/.exec(pattern) ?? [undefined, undefined, pattern]
  if (pattern === origin || !url) return pattern === origin
  return scheme ? scheme === url.protocol && matchesHost(host, url.host) : matchesHost(host, url.hostname)
}

function isAllowedOrigin(server: ServerConfig, request: IncomingMessage, origin: string): boolean {
  if (server.allowedOrigins === true) return true
  const url = parseOrigin(origin)
  if (url && /^https?:$/.test(url.protocol)) {
    if (LOOPBACK.test(url.hostname) || url.hostname.endsWith('.test')) return true
    if (url.host === request.headers.host || url.origin === parseOrigin(server.origin)?.origin) return true
  }
  return server.allowedOrigins.some((pattern) => matchesOrigin(pattern, origin, url))
}

/** Why a request or a WebSocket is refused, if it is. */
export function refusalOf(server: ServerConfig, request: IncomingMessage): string | undefined {
  const { host = '', origin, 'sec-fetch-mode': mode } = request.headers
  const hostname = HOST_HEADER.exec(host)?.[1].toLowerCase()
  if (!hostname || !isAllowedHost(server, hostname)) {
    return `The host ${JSON.stringify(hostname ?? host)} is not allowed. To allow it, add it to server.allowedHosts.`
  }
  // A form that another site posts, as at the end of a login, lets that site read nothing.
  const isNavigation = mode === 'navigate' && !request.headers.upgrade
  if (origin === undefined || isNavigation || isAllowedOrigin(server, request, origin)) return undefined
  return `The origin ${JSON.stringify(origin)} is not allowed. To allow it, add it to server.allowedOrigins.`
}

/** Refuses what is not allowed, and grants CORS to the rest. */
export function guard(server: ServerConfig, onRefusal?: (reason: string) => void): Handler {
  return ({ request, response }) => {
    const refusal = refusalOf(server, request)
    if (refusal) {
      onRefusal?.(refusal)
      sendText(response, 403, refusal)
      return true
    }
    const { origin } = request.headers
    response.setHeader('vary', 'Origin')
    for (const [name, value] of Object.entries(server.headers)) response.setHeader(name, value)
    if (origin === undefined || !server.cors || !isAllowedOrigin(server, request, origin)) return false

    response.setHeader('access-control-allow-origin', origin)
    const method = request.headers['access-control-request-method']
    if (request.method !== 'OPTIONS' || !method) return false
    response.writeHead(204, {
      'access-control-allow-methods': method,
      'access-control-allow-headers': request.headers['access-control-request-headers'] ?? '',
      'access-control-allow-private-network': 'true',
    })
    response.end()
    return true
  }
}
