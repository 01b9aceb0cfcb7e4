import {
  type ClientRequest,
  type IncomingMessage,
  request as httpRequest,
  type ServerResponse,
} from 'node:http'
import { type Duplex, pipeline } from 'node:stream'
import type { ProxyRule } from '../config/config.ts'
import { protocolOf, sendText } from './exchange.ts'

/** They are about one connection, and do not pass through a proxy. */
const CONNECTION_HEADERS = ['connection', 'keep-alive', 'proxy-connection', 'transfer-encoding', 'upgrade']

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

async function open(rule: ProxyRule, request: IncomingMessage): Promise<ClientRequest> {
  const target = new URL(rule.target.replace(/^ws/, 'http'))
  const path = rule.rewrite?.(request.url!) ?? request.url!
  const { host } = request.headers
  const isSecure = target.protocol === 'https:'
  const hostname = target.hostname.replace(/^\[|\]$/g, '')
  return (isSecure ? (await import('node:https')).request : httpRequest)({
    hostname,
    port: target.port,
    method: request.method,
    path: target.pathname.replace(/\/$/, '') + (path[0] === '/' ? path : `/${path}`),
    // The backend sees the browser's `Host`, so that its redirects and CSRF checks fit the page's origin.
    headers: {
      'x-forwarded-host': host,
      'x-forwarded-for': request.socket.remoteAddress ?? '',
      ...request.headers,
      'x-forwarded-proto': protocolOf(request),
      host: rule.changeOrigin ? target.host : host,
      connection: request.headers.upgrade ? 'upgrade' : 'close',
      ...rule.headers,
    },
    servername: /^[\d.]+$|:/.test(hostname) ? '' : hostname,
    rejectUnauthorized: rule.secure !== false,
    // No pool, so nothing stays open after the server has closed.
    agent: false,
  })
}

function describeFailure(rule: ProxyRule, error: NodeJS.ErrnoException): string {
  if (/CERT|SIGNATURE/.test(error.code ?? '')) {
    return `The certificate of ${rule.target} is not trusted (${error.code}). To accept it, write { target, secure: false } in server.proxy.`
  }
  return `No answer from ${rule.target} (${error.code ?? error.message}). Is the backend running? server.proxy names it.`
}

export async function proxyRequest(
  rule: ProxyRule,
  request: IncomingMessage,
  response: ServerResponse,
  onFailure: (reason: string) => void,
): Promise<void> {
  const outgoing = await open(rule, request)
  response.on('close', () => outgoing.destroy())
  outgoing.on('error', (error) => {
    if (response.headersSent || request.socket.destroyed) return void response.destroy()
    onFailure(describeFailure(rule, error))
    sendText(response, 502, describeFailure(rule, error))
  })
  outgoing.on('response', (answer) => {
    const headers = { ...answer.headers }
    for (const name of CONNECTION_HEADERS) delete headers[name]
    // A redirect to the backend's own address would lead the browser away from Volt.
    const own = `${new URL(rule.target).origin}/`
    if (rule.match === undefined && headers.location?.startsWith(own)) {
      headers.location = `/${headers.location.slice(own.length).replace(/^[/\\]+/, '')}`
    }
    response.writeHead(answer.statusCode!, headers).flushHeaders()
    pipeline(answer, response, () => {})
  })
  request.pipe(outgoing)
}

function headOf({ statusCode, statusMessage, rawHeaders }: IncomingMessage): string {
  const lines = rawHeaders.map((text, index) => (index % 2 ? `${text}\r\n` : `${text}: `))
  return `HTTP/1.1 ${statusCode} ${statusMessage}\r\n${lines.join('')}\r\n`
}

export function refuseUpgrade(socket: Duplex, status: string, text = ''): void {
  const headers = `content-type: text/plain\r\ncontent-length: ${Buffer.byteLength(text)}\r\nconnection: close`
  socket.end(`HTTP/1.1 ${status}\r\n${headers}\r\n\r\n${text}`, () => socket.destroy())
}

export async function proxyUpgrade(
  rule: ProxyRule,
  request: IncomingMessage,
  socket: Duplex,
  head: Buffer,
): Promise<void> {
  const outgoing = await open(rule, request)
  socket.on('close', () => outgoing.destroy())
  outgoing.on('error', (error) => refuseUpgrade(socket, '502 Bad Gateway', describeFailure(rule, error)))
  outgoing.on('response', (answer) => refuseUpgrade(socket, `${answer.statusCode} ${answer.statusMessage}`))
  outgoing.on('upgrade', (answer, backend, backendHead) => {
    socket.write(headOf(answer), 'latin1')
    socket.write(backendHead)
    backend.write(head)
    const close = (): void => {
      socket.destroy()
      backend.destroy()
    }
    // Each pipeline listens to both sockets, which under Bun is enough for a warning of a leak.
    for (const end of [socket, backend]) end.setMaxListeners(20)
    pipeline(socket, backend, close)
    pipeline(backend, socket, close)
  })
  outgoing.end()
}
