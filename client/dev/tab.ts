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
  workers: Set<string>
  /** Modules that did not compile as of a revision, and what to do once they may. */
  blocked: Set<{ id: string; kind: 'entry' | 'lazy'; revision: number; retry(): void }>
  isReloading: boolean
}

export const tab: Tab = {
  revision: Infinity,
  workers: new Set(),
  blocked: new Set(),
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
  const started = [...roots, ...[...tab.blocked].map(({ id, kind }) => [id, kind])]
  const idsOf = (wanted: string): string[] => started.filter(([, kind]) => kind === wanted).map(([id]) => id)
  send({
    type: 'sync',
    since: tab.revision,
    age: performance.now(),
    entries: idsOf('entry'),
    lazy: idsOf('lazy'),
    workers: [...tab.workers],
    links: stylesheetLinks().map(({ path }) => path),
  })
}

/** Resolves when something has changed and the server knows of no more errors. */
export function whenFixed(delivery: Delivery, kind: 'entry' | 'lazy'): Promise<void> {
  noteAge(delivery)
  return new Promise((retry) => {
    tab.blocked.add({ id: delivery.id, kind, revision: delivery.revision, retry })
    sync()
  })
}

export function retryBlocked(revision: number): void {
  for (const blocked of tab.blocked) {
    if (blocked.revision < revision && tab.blocked.delete(blocked)) blocked.retry()
  }
}
