import { createServer, type RequestListener, type Server } from 'node:http'
import type { AddressInfo, Socket } from 'node:net'
import type { ServerConfig } from '../config/config.ts'
import { fail, messageOf } from '../diagnostics/diagnostic.ts'
import { bracketed } from './guards.ts'

export interface Address {
  host: string
  /** A port that was asked for. It is an error if it is taken. */
  port?: number
  /** Where to start looking for a free port otherwise. */
  firstPort: number
}

const PORTS_TRIED = 100
const KEEP_ALIVE_MS = 300_000

export async function createHttpServer({ https }: ServerConfig, listener: RequestListener): Promise<Server> {
  const server = https ? (await import('node:https')).createServer(https, listener) : createServer(listener)
  // With Node's five seconds, a request that arrives during a long compile can find its connection closed.
  server.keepAliveTimeout = KEEP_ALIVE_MS
  return server
}

function tryPort(server: Server, host: string, port: number): Promise<NodeJS.ErrnoException | undefined> {
  return new Promise((resolve) => {
    const settle = (error?: Error): void => {
      server.off('error', settle).off('listening', settle)
      resolve(error)
    }
    server.on('error', settle).on('listening', settle).listen(port, host)
  })
}

export async function listenOn(server: Server, { host, port, firstPort }: Address): Promise<void> {
  for (let tried = port ?? firstPort; ; tried++) {
    const error = await tryPort(server, host, tried)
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
  return address ? `${'setSecureContext' in server ? 'https' : 'http'}://${name}:${address.port}` : undefined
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
