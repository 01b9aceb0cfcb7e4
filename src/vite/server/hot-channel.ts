// `server.ws` and `server.hot`: Vite's messages, sent as Volt's.
import { EventEmitter } from 'node:events'
import { errorOf, VoltError } from '../../base/diagnostics/diagnostic.ts'
import type { DevClient, DevContext } from '../../dev/dev-server.ts'
import { culpritAt, guardListeners, runGuarded } from '../../pipeline/plugin-scope.ts'
import type { ModuleGraph } from './module-graph.ts'

interface Payload {
  type: string
  event?: string
  data?: unknown
  err?: { message: string; plugin?: string; id?: string; frame?: string }
  updates?: { path: string; acceptedPath?: string }[]
}

type Send = (payload: Payload | string, data?: unknown) => void
type Listener = (...args: unknown[]) => void

/** Plugins that talk with one tab tell it by its socket, and look whether that is still open. */
interface Client {
  send: Send
  socket: EventEmitter & { readyState: number }
}

const SOCKET_STATES = { OPEN: 1, CLOSED: 3 }

export interface HotChannel {
  readonly clients: Set<Client>
  send: Send
  on(event: string, listener: Listener): void
  off(event: string, listener: Listener): void
}

const CONNECTION_EVENTS: Record<string, string> = {
  connection: 'volt:connect',
  'vite:client:connect': 'volt:connect',
  'vite:client:disconnect': 'volt:disconnect',
}

function errorFrom({ err }: Payload): VoltError {
  const { message = '', plugin = culpritAt('')?.name, id, frame } = err ?? {}
  const text = plugin ? `[${plugin}] ${message}` : message
  return new VoltError([errorOf('plugin-error', text, { file: id, notes: frame?.split('\n') })])
}

/** `inTurn` runs a job once the modules that were invalidated before it have been compiled. */
export function createHotChannel(
  context: DevContext,
  graph: ModuleGraph,
  inTurn: (job: () => unknown) => void,
  warnOfLack: (what: string) => void,
): HotChannel {
  const subscriptions: { event: string; listener: Listener; undo(): void }[] = []
  const clients = new Set<Client>()
  const clientOf = new WeakMap<DevClient, Client>()
  context.on('volt:connect', (_, tab) => {
    const send = senderTo(tab)
    const socket = Object.assign(new EventEmitter(), SOCKET_STATES, {
      readyState: SOCKET_STATES.OPEN,
      send: (text: string) => send(JSON.parse(text) as Payload),
    })
    guardListeners(socket, context.report)
    const client = { send, socket }
    clientOf.set(tab, client)
    clients.add(client)
  })
  context.on('volt:disconnect', (_, tab) => {
    const client = clientOf.get(tab)!
    clients.delete(client)
    client.socket.readyState = SOCKET_STATES.CLOSED
    client.socket.emit('close')
  })

  const senderTo =
    (target: DevClient): Send =>
    (payload, data) => {
      if (typeof payload === 'string') target.send(payload, data)
      else if (payload.type === 'custom') target.send(payload.event!, payload.data)
      else if (payload.type === 'full-reload') inTurn(() => context.reload('a plugin asked for it'))
      else if (payload.type === 'error') context.showError(errorFrom(payload))
      else if (payload.type === 'update') inTurn(() => update(payload.updates ?? []))
      else warnOfLack(`a message of the type "${payload.type}" to server.ws`)
    }

  async function update(updates: NonNullable<Payload['updates']>): Promise<void> {
    const nodes = await Promise.all(
      updates.map(({ path, acceptedPath = path }) => graph.getModuleByUrl(acceptedPath)),
    )
    await context.invalidate(nodes.flatMap((node) => node?.id ?? []))
  }

  return {
    clients,
    send: senderTo(context),
    on(event, listener) {
      const culprit = culpritAt(`its listener for "${event}"`)
      const undo = context.on(CONNECTION_EVENTS[event] ?? event, (data, tab) => {
        const client = clientOf.get(tab)
        const args = event === 'connection' ? [client?.socket] : [data, client]
        runGuarded(culprit, () => listener(...args), context.report)
      })
      subscriptions.push({ event, listener, undo })
    },
    off(event, listener) {
      for (const one of subscriptions) if (one.event === event && one.listener === listener) one.undo()
    },
  }
}
