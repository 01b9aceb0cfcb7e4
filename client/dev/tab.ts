// What the server is told of this tab, so that it can bring the tab up to date.
import { announce } from './events.ts'
import type { Delivery } from './protocol.ts'
import { roots } from './registry.ts'
import { isConnected, send } from './socket.ts'
import { stylesheetLinks } from './styles.ts'

interface Tab {
  /** The server's, as of the first that was heard of it. */
  session?: string
  /** Nothing on the page is older than this. */
  revision: number
  syncCount: number
  workers: Set<string>
  /** Modules that could not be compiled, and what to do once they can. */
  blocked: Map<string, { kind: 'entry' | 'lazy'; retries: (() => void)[] }>
  isReloading: boolean
}

export const tab: Tab = {
  revision: Infinity,
  syncCount: 0,
  workers: new Set(),
  blocked: new Map(),
  isReloading: false,
}

export function reloadPage(reason?: string): void {
  if (tab.isReloading) return
  tab.isReloading = true
  if (reason) send({ type: 'reloading', reason })
  void announce('beforeFullReload', { type: 'full-reload' }).then(() => {
    location.reload()
    // The user may choose to stay when `beforeunload` asks.
    setTimeout(() => (tab.isReloading = false), 1000)
  })
}

/** Notes how old something from the server is. What another run of the server made cannot be mixed in. */
export function noteAge({ session, revision }: Pick<Delivery, 'session' | 'revision'>): void {
  if (session !== (tab.session ??= session)) reloadPage()
  tab.revision = Math.min(tab.revision, revision)
}

export function sync(): void {
  if (!isConnected() || tab.revision === Infinity || tab.isReloading) return
  const started = [...roots, ...[...tab.blocked].map(([id, { kind }]) => [id, kind])]
  const idsOf = (wanted: string): string[] => started.filter(([, kind]) => kind === wanted).map(([id]) => id)
  send({
    type: 'sync',
    since: tab.revision,
    count: ++tab.syncCount,
    entries: idsOf('entry'),
    lazy: idsOf('lazy'),
    workers: [...tab.workers],
    links: stylesheetLinks().map(({ path }) => path),
  })
}

/** Resolves when the server says that the module compiles. */
export function whenFixed(id: string, kind: 'entry' | 'lazy'): Promise<void> {
  return new Promise((resolve) => {
    tab.blocked.set(id, { kind, retries: [...(tab.blocked.get(id)?.retries ?? []), resolve] })
    sync()
  })
}
