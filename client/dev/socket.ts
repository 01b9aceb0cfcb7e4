import type { ClientMessage, ServerMessage } from './protocol.ts'
import { publicOrigin, scriptOrigin, settings, urlOf } from './settings.ts'

export interface SocketListeners {
  onMessage(message: ServerMessage): void
  onOpen(socket: WebSocket): void
  onClose(socket: WebSocket): void
}

const FIRST_RETRY_MS = 50
const LONGEST_RETRY_MS = 1000
const MOST_UNSENT = 1000

let connected: WebSocket | undefined
const unsent: string[] = []

export function isConnected(): boolean {
  return connected !== undefined
}

/** While there is no connection, messages wait for one. */
export function send(message: ClientMessage): void {
  const text = JSON.stringify(message)
  if (connected) connected.send(text)
  else if (unsent.length < MOST_UNSENT) unsent.push(text)
}

/** Connects, and does so again whenever the connection is lost. */
export function connect(listeners: SocketListeners): void {
  let origins = [...new Set([publicOrigin, scriptOrigin, settings.directUrl ?? scriptOrigin])]
  let failures = 0

  function attempt(): void {
    const origin = origins[failures % origins.length]
    const socket = new WebSocket(urlOf('/@volt/ws', origin).replace(/^http/, 'ws'))
    socket.onmessage = ({ data }) => listeners.onMessage(JSON.parse(data))
    socket.onopen = () => {
      connected = socket
      origins = [origin]
      failures = 0
      for (const text of unsent.splice(0)) socket.send(text)
      listeners.onOpen(socket)
    }
    socket.onclose = () => {
      if (connected) listeners.onClose(socket)
      connected = undefined
      setTimeout(attempt, Math.min(FIRST_RETRY_MS * 2 ** failures++, LONGEST_RETRY_MS))
    }
  }
  attempt()
}
