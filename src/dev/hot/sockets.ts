// `/@volt/ws`: the tabs that are connected, and what they send.
import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { WebSocket, WebSocketServer } from 'ws'
import type { ClientMessage, ServerMessage } from '../../../client/dev/protocol.ts'
import { errorOf, warningOf } from '../../base/diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../../base/diagnostics/thrown.ts'
import { isObject } from '../../base/files/json.ts'
import type { DevClient, DevContext } from '../dev-server.ts'
import { mapStack } from '../packs/source-maps.ts'
import type { Session } from '../session.ts'
import { catchUp, noteOpening, sendTo, type Tab } from './tabs.ts'

/** For what a tab sends. A larger message closes its socket, and the tab connects again. */
export const LARGEST_MESSAGE: number = 16 * 1024 * 1024

type Listener = Parameters<DevContext['on']>[1]

export interface Sockets {
  accept(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void>
  on: DevContext['on']
  broadcast(message: ServerMessage): void
  /** Brings every tab up to date. */
  publish(): void
  close(): void
}

const isText = (value: unknown): boolean => typeof value === 'string'
const isTextList = (value: unknown): boolean => Array.isArray(value) && value.every(isText)

/** What each type of message must hold. */
const SHAPES: Record<ClientMessage['type'], Record<string, (value: unknown) => boolean>> = {
  sync: {
    since: Number.isInteger,

    entries: isTextList,
    lazy: isTextList,
    workers: isTextList,
    links: isTextList,
  },
  reloading: { reason: isText },
  uncaught: { stack: isText },
  custom: { event: isText },
}

function parseMessage(text: string): ClientMessage | undefined {
  try {
    const message: unknown = JSON.parse(text)
    if (!isObject(message) || !Object.hasOwn(SHAPES, message.type as string)) return undefined
    const shape = SHAPES[message.type as ClientMessage['type']]
    return Object.entries(shape).every(([key, fits]) => fits(message[key]))
      ? (message as ClientMessage)
      : undefined
  } catch {
    return undefined
  }
}

export function createSockets(session: Session): Sockets {
  const tabs = new Set<Tab>()
  const listeners = new Map<string, Set<Listener>>()
  let server: Promise<WebSocketServer> | undefined
  let closed = false
  let lastLine = { text: '', at: 0 }

  const reportFault = (error: unknown): void => diagnosticsOf(error).forEach(session.log.report)

  function emit(event: string, data: unknown, client: DevClient): void {
    for (const listener of listeners.get(event) ?? []) {
      new Promise((resolve) => resolve(listener(data, client))).catch(reportFault)
    }
  }

  /** Ten tabs, or an error in every frame, would otherwise fill the terminal with one message. */
  function isRepeat(text: string): boolean {
    if (text === lastLine.text && Date.now() - lastLine.at < 1000) return true
    lastLine = { text, at: Date.now() }
    return false
  }

  function receive(tab: Tab, message: ClientMessage, client: DevClient): void {
    if (message.type === 'custom') emit(message.event, message.data, client)
    else if (message.type === 'sync') {
      if (!tab.contents) noteOpening(session, tab, message)
      Object.assign(tab, {
        contents: message,
        since: message.since,
        told: undefined,
      })
      catchUp(session, tab)
    } else if (message.type === 'reloading') {
      if (!isRepeat(message.reason + session.revision)) session.log.event('page reload', message.reason)
    } else if (!isRepeat(message.stack)) {
      const [heading, ...frames] = mapStack(session.config, session.packs, message.stack).split('\n')
      session.log.report(errorOf('browser', heading, { notes: frames.map((frame) => frame.trim()) }))
    }
  }

  function connect(socket: WebSocket): void {
    const tab: Tab = { socket, since: 0, openedAt: 0, barrelsSince: 0, sheets: new Map() }
    const client: DevClient = { send: (event, data) => sendTo(tab, { type: 'custom', event, data }) }
    tabs.add(tab)
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') return
      const message = `A tab sent a message of more than ${LARGEST_MESSAGE / 1024 / 1024} MB, which was dropped`
      session.log.report(
        warningOf('message-too-large', message, { notes: ['Send large data in an HTTP request.'] }),
      )
    })
    socket.on('close', () => {
      tabs.delete(tab)
      emit('volt:disconnect', undefined, client)
    })
    socket.on('message', (data) => {
      const message = parseMessage(data.toString())
      try {
        if (message) receive(tab, message, client)
      } catch (error) {
        reportFault(error)
      }
    })
    sendTo(tab, { type: 'hello', session: session.id, revision: session.revision })
    emit('volt:connect', undefined, client)
  }

  return {
    async accept(request, socket, head) {
      server ??= import('ws').then(
        (ws) => new ws.WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE }),
      )
      const upgrader = await server
      if (closed) socket.destroy()
      else upgrader.handleUpgrade(request, socket, head, connect)
    },
    on(event, listener) {
      listeners.set(event, (listeners.get(event) ?? new Set<Listener>()).add(listener))
      return () => void listeners.get(event)!.delete(listener)
    },
    broadcast(message) {
      for (const tab of tabs) sendTo(tab, message)
    },
    publish() {
      for (const tab of tabs) catchUp(session, tab)
    },
    close() {
      closed = true
      for (const { socket } of tabs) socket.terminate()
    },
  }
}
