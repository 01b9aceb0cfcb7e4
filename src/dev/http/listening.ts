import { createServer, IncomingMessage, type RequestListener, type Server } from 'node:http'
import { type AddressInfo, createServer as createProbe, type Server as Listener, type Socket } from 'node:net'
import { networkInterfaces } from 'node:os'
import { fail, messageOf } from '../../base/diagnostics/diagnostic.ts'
import type { ServerConfig } from '../../config/config.ts'
import { bracketed } from './guard.ts'

export interface Address {
  host: string
  /** A port that was asked for. It is an error if it is taken. */
  port?: number
  /** Where to start looking for a free port otherwise. */
  firstPort: number
}

const PORTS_TRIED = 100
const KEEP_ALIVE_MS = 300_000
/** The cookies of every app on `localhost` come along, and soon exceed the usual 16 kB. */
export const LARGEST_HEADERS: number = 256 * 1024

/** Under Bun nothing on a server tells whether it has TLS. */
const secureServers = new WeakSet<Server>()

/** Java's and curl's clients offer `Upgrade: h2c` with an ordinary request, which is answered as one. */
function offersHttp2({ headers }: IncomingMessage): boolean {
  return headers.upgrade === 'h2c'
}

/** For Node before 22.21, which has no `shouldUpgradeCallback` and goes by this property. */
class Request extends IncomingMessage {
  declare asksForUpgrade: boolean
  get upgrade(): boolean {
    return this.asksForUpgrade && !offersHttp2(this)
  }
  set upgrade(value: boolean) {
    this.asksForUpgrade = value
  }
}

export async function createHttpServer({ https }: ServerConfig, listener: RequestListener): Promise<Server> {
  const options = {
    maxHeaderSize: LARGEST_HEADERS,
    shouldUpgradeCallback: (request: IncomingMessage) => !offersHttp2(request),
    ...(!process.versions.bun && { IncomingMessage: Request }),
  }
  const server = https
    ? await createSecureServer({ ...options, ...https }, listener)
    : createServer(options, listener)
  // With Node's five seconds, a request that arrives during a long compile can find its connection closed.
  server.keepAliveTimeout = KEEP_ALIVE_MS
  return server
}

async function createSecureServer(
  options: NonNullable<ServerConfig['https']>,
  listener: RequestListener,
): Promise<Server> {
  const [https, tls] = await Promise.all([import('node:https'), import('node:tls')])
  try {
    // Bun would find fault with them only when it listens.
    tls.createSecureContext(options)
    const server = https.createServer(options, listener)
    secureServers.add(server)
    return server
  } catch (error) {
    fail('invalid-certificate', `Cannot use the key and certificate of server.https: ${messageOf(error)}`, {
      notes: ['Each is the text of a PEM file, or the path of one that exists.'],
    })
  }
}

function tryPort(server: Listener, host: string, port: number): Promise<NodeJS.ErrnoException | undefined> {
  return new Promise((resolve) => {
    const settle = (error?: Error): void => {
      server.off('error', settle).off('listening', settle)
      resolve(error)
    }
    server.on('error', settle).on('listening', settle).listen(port, host)
  })
}

/** A browser may take `localhost` for either loopback address, and would find another app at the other. */
async function tryOtherAddresses(host: string, port: number): Promise<NodeJS.ErrnoException | undefined> {
  if (port === 0 || !['localhost', '0.0.0.0', '::'].includes(host)) return undefined
  // Only on Linux does a listener on all addresses stand in the way of one on loopback.
  for (const address of ['127.0.0.1', '::1', ...(process.platform === 'linux' ? [] : ['0.0.0.0', '::'])]) {
    const probe = createProbe((socket) => socket.destroy())
    const error = await tryPort(probe, address, port)
    if (error?.code === 'EADDRINUSE') return error
    if (!error) await new Promise((resolve) => probe.close(resolve))
  }
  return undefined
}

export async function listenOn(server: Server, { host, port, firstPort }: Address): Promise<void> {
  for (let tried = port ?? firstPort; ; tried++) {
    const error = (await tryOtherAddresses(host, tried)) ?? (await tryPort(server, host, tried))
    if (!error) return
    if (error.code !== 'EADDRINUSE') {
      fail('cannot-listen', `Cannot listen on ${bracketed(host)}:${tried}: ${messageOf(error)}`, {
        notes: ['Check server.host and server.port, or --host and --port.'],
      })
    }
    if (port !== undefined || tried >= firstPort + PORTS_TRIED) {
      fail('port-in-use', `Port ${tried} is already in use`, {
        notes: ['Stop what listens there, or choose another with --port or server.port.'],
      })
    }
  }
}

/** Where a browser on this machine finds the server. Nothing unless it listens. */
export function originOf(server: Server, host: string): string | undefined {
  const address = server.address() as AddressInfo | null
  const name = host === '0.0.0.0' || host === '::' ? 'localhost' : bracketed(host)
  return address ? `${secureServers.has(server) ? 'https' : 'http'}://${name}:${address.port}` : undefined
}

/** Where other machines find a server that listens on all addresses. */
export function networkUrls(url: string): string[] {
  const { protocol, port, pathname } = new URL(url)
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => `${protocol}//${address}${port && `:${port}`}${pathname}`)
}

/** Gives a function that stops the server at once, whatever connections and WebSockets are open. */
export function stopperOf(server: Server): () => Promise<void> {
  const sockets = new Set<Socket>()
  server.on('connection', (socket) => {
    sockets.add(socket)
    socket.on('close', () => sockets.delete(socket))
  })
  return () =>
    new Promise((resolve) => {
      server.close(() => resolve())
      server.closeAllConnections()
      for (const socket of sockets) socket.destroy()
    })
}
