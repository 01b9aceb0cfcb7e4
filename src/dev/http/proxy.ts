// Passes requests and WebSockets on to a backend. httpxy does the forwarding, with the options and
// events of http-proxy that Vite configs use.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { isIP, type Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import type { ProxyServer, ProxyServerOptions } from 'httpxy'
import { type Diagnostic, fail, VoltError, warningOf } from '../../base/diagnostics/diagnostic.ts'
import type { ProxyRule } from '../../config/config.ts'
import { type Culprit, explainFault, guardListeners, runAs } from '../../pipeline/plugin-scope.ts'
import type { Handler, Passage } from './app.ts'
import { protocolOf, sendText } from './exchange.ts'
import { LARGEST_HEADERS } from './listening.ts'

/** A rule also holds whatever else its config gave for httpxy. */
export interface ForwardingRule extends ProxyRule, Omit<ProxyServerOptions, keyof ProxyRule> {
  bypass?(request: IncomingMessage, response: ServerResponse | undefined, rule: ForwardingRule): unknown
  configure?(proxy: ProxyServer, rule: ForwardingRule): void
  rewriteWsOrigin?: boolean
}

export interface Forwarder {
  /** False if the rule's `bypass` leaves the request to Volt. */
  request(rule: ForwardingRule, request: IncomingMessage, response: ServerResponse): Promise<boolean>
  upgrade(rule: ForwardingRule, request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void>
}

/** They are about one connection, and do not pass through a proxy. Trailers are not passed on either. */
const CONNECTION_HEADERS = [
  'connection',
  'keep-alive',
  'proxy-connection',
  'transfer-encoding',
  'upgrade',
  'trailer',
]

/** The first rule that names this URL. */
export function ruleFor(rules: ProxyRule[], url = ''): ProxyRule | undefined {
  return rules.find(({ match }) =>
    typeof match === 'string' ? url.startsWith(match) : match !== undefined && url.search(match) !== -1,
  )
}

/** The rule for all that Volt does not serve. */
export function backendOf(rules: ProxyRule[]): ProxyRule | undefined {
  return rules.find(({ match }) => match === undefined)
}

/** A middleware that forwards the requests for which `choose` gives a rule. */
export function forward(
  forwarder: Forwarder,
  choose: (passage: Passage) => ForwardingRule | undefined,
): Handler {
  return (passage) => {
    const rule = choose(passage)
    return rule !== undefined && forwarder.request(rule, passage.request, passage.response)
  }
}

export function upgradeRuleFor(rules: ForwardingRule[], url?: string): ForwardingRule | undefined {
  const passing = rules.filter(({ ws }) => ws !== false)
  return ruleFor(passing, url) ?? backendOf(passing)
}

export function refuseUpgrade(socket: Duplex, status: string, text = ''): void {
  const headers = `content-type: text/plain\r\ncontent-length: ${Buffer.byteLength(text)}\r\nconnection: close`
  socket.end(`HTTP/1.1 ${status}\r\n${headers}\r\n\r\n${text}`, () => socket.destroy())
}

export function createForwarder(report: (problem: Diagnostic) => void): Forwarder {
  const proxies = new Map<ForwardingRule, Promise<ProxyServer>>()

  function proxyFor(rule: ForwardingRule): Promise<ProxyServer> {
    if (!proxies.has(rule)) proxies.set(rule, createProxy(rule, report))
    return proxies.get(rule)!
  }

  return {
    async request(rule, request, response) {
      const proxy = await proxyFor(rule)
      const bypassed = await askBypass(rule, request, response)
      if (response.writableEnded) return true
      if (typeof bypassed === 'string') {
        request.url = bypassed
        return false
      }
      if (bypassed === false) sendText(response, 404, 'Not found')
      else await proxy.web(request, response, await prepare(rule, request)).catch(() => response.destroy())
      return true
    },
    async upgrade(rule, request, socket, head) {
      try {
        const proxy = await proxyFor(rule)
        const bypassed = await askBypass(rule, request)
        if (bypassed === false || typeof bypassed === 'string') return refuseUpgrade(socket, '404 Not Found')
        await proxy.ws(request, socket as Socket, await prepare(rule, request), head)
      } catch (error) {
        if (error instanceof VoltError) error.diagnostics.forEach(report)
        socket.destroy()
      }
    },
  }
}

function culpritOf({ match }: ForwardingRule, option: string): Culprit {
  return { name: `proxy ${match instanceof RegExp ? match.source : match}`, place: `its "${option}"` }
}

async function runOption<Result>(rule: ForwardingRule, option: string, run: () => Result): Promise<Result> {
  try {
    return await runAs(culpritOf(rule, option), run)
  } catch (error) {
    throw new VoltError(explainFault(error, culpritOf(rule, option)))
  }
}

function askBypass(rule: ForwardingRule, request: IncomingMessage, response?: ServerResponse): unknown {
  return rule.bypass && runOption(rule, 'bypass', () => rule.bypass!(request, response, rule))
}

async function createProxy(
  rule: ForwardingRule,
  report: (problem: Diagnostic) => void,
): Promise<ProxyServer> {
  const proxy = (await import('httpxy')).createProxyServer()
  guardListeners(proxy, report)
  if (rule.configure) await runOption(rule, 'configure', () => rule.configure!(proxy, rule))

  /** The WebSockets for which the backend has answered. */
  const answered = new WeakSet<object>()
  // These come after the user's listeners, which may have dealt with a failure already.
  proxy.on('proxyRes', (answer, _request, response) => adjustAnswer(rule, answer, response))
  proxy.on('proxyReqWs', (outgoing, _request, socket) => {
    socket.once('close', () => outgoing.destroy())
    outgoing.once('response', () => answered.add(socket))
    outgoing.once('upgrade', (_answer, backend) => {
      answered.add(socket)
      socket.once('close', () => backend.destroy())
    })
  })
  proxy.on('error', (error, request, client) => {
    if (!client || client.writableEnded || request?.socket?.destroyed) return
    const isResponse = 'headersSent' in client
    if (isResponse ? client.headersSent : answered.has(client)) return void client.destroy()
    const reason = describeFailure(rule, error)
    report(warningOf('proxy', reason))
    if (isResponse) sendText(client, 502, reason)
    else refuseUpgrade(client, '502 Bad Gateway', reason)
  })
  return proxy
}

/** Rewrites the request's URL, and gives httpxy's options for it. */
async function prepare(rule: ForwardingRule, request: IncomingMessage): Promise<ProxyServerOptions> {
  if (rule.rewrite)
    request.url = (await runOption(rule, 'rewrite', () => rule.rewrite!(request.url!))) ?? request.url
  const target = targetOf(rule, request.url!)
  const hostname = target.hostname ?? ''
  return {
    // No pool, so nothing stays open after the server has closed.
    agent: false,
    ...rule,
    target,
    // httpxy hands these to every request, with TLS or without.
    // Without `servername`, Node would ask for the certificate of the name in `Host`, which may be the browser's.
    ssl: { servername: isIP(hostname) ? '' : hostname, maxHeaderSize: LARGEST_HEADERS, ...rule.ssl },
    changeOrigin: false,
    headers: {
      ...(rule.xfwd === undefined && forwardedHeaders(request)),
      ...(rule.changeOrigin && { host: target.host }),
      ...(rule.rewriteWsOrigin &&
        request.headers.upgrade &&
        request.headers.origin && { origin: `${target.protocol.replace('ws', 'http')}//${target.host}` }),
      ...rule.headers,
    },
  }
}

type Target = Record<'protocol' | 'host' | 'hostname' | 'port' | 'pathname', string>

function targetOf({ target }: ForwardingRule, path: string): Target {
  if (typeof target === 'string' && !URL.canParse(target)) {
    const notes = ['A target is a whole URL, such as http://localhost:3000. Is a variable of .env unset?']
    fail('proxy', `The proxy target "${target}" is not a URL`, { notes })
  }
  const { protocol, host, hostname, port, pathname, search } = new URL(target)
  // httpxy would look up `[::1]` as a name, and would join `/v1` and `/` to `/v1`.
  const folder = path === '/' ? pathname.replace(/\/?$/, '/') : pathname
  const parts = { protocol, host, hostname: hostname.replace(/^\[|\]$/g, ''), port, pathname: folder }
  // It takes the target's query only from a URL.
  return search ? new URL(target) : parts
}

/** What a backend needs so that its redirects and CSRF checks fit the page's origin. */
function forwardedHeaders(request: IncomingMessage): Record<string, string> {
  const { headers, socket } = request
  return {
    'x-forwarded-host': String(headers['x-forwarded-host'] ?? headers.host),
    'x-forwarded-for': String(headers['x-forwarded-for'] ?? socket.remoteAddress ?? ''),
    'x-forwarded-proto': protocolOf(request),
  }
}

function adjustAnswer(rule: ForwardingRule, { headers }: IncomingMessage, response: ServerResponse): void {
  for (const name of CONNECTION_HEADERS) delete headers[name]
  // A redirect to the backend's own address would lead the browser away from Volt.
  const own = rule.match === undefined && `${new URL(rule.target).origin}/`
  if (own && headers.location?.startsWith(own)) {
    headers.location = `/${headers.location.slice(own.length).replace(/^[/\\]+/, '')}`
  }
  // Node refuses a `Content-Disposition` that is not ASCII once it has seen the length.
  const length = headers['content-length']
  if (length !== undefined && delete headers['content-length']) headers['content-length'] = length
  // A stream of events may be silent for long after its headers.
  if (length === undefined) response.once('pipe', () => response.flushHeaders())
}

function describeFailure(rule: ProxyRule, error: NodeJS.ErrnoException): string {
  if (/CERT|SIGNATURE/.test(error.code ?? '')) {
    return `The certificate of ${rule.target} is not trusted (${error.code}). To accept it, write { target, secure: false } in server.proxy.`
  }
  return `No answer from ${rule.target} (${error.code ?? error.message}). Is the backend running? server.proxy names it.`
}
