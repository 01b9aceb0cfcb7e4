// Keeps each connected tab up to date. A tab says what it runs and how old that is. It then gets either
// the errors that concern it or all that has changed since, so a fix brings along what was held back.
import type { WebSocket } from 'ws'
import type { ServerMessage, TabContents } from '../../../client/dev/protocol.ts'
import type { DevModule, Factory } from '../dev-module.ts'
import { problemsOf } from '../log.ts'
import { expressionOf, packPath } from '../packs/packs.ts'
import { errorsReaching, isStillImported, type Session } from '../session.ts'

export interface Tab {
  socket: WebSocket
  /** Unset until its first `sync`, as are the numbers. */
  contents?: TabContents
  /** It has all changes up to this revision. */
  since: number
  /** When its page began to load, on this machine's clock. Its links may be as old as that. */
  openedAt: number
  /** It has all that barrels gained up to this revision. */
  barrelsSince: number
  /** The revision that it has of each sheet. */
  sheets: Map<string, number>
  /** What it was last told, so that it is not told again. */
  told?: string
}

export function sendTo({ socket }: Pick<Tab, 'socket'>, message: ServerMessage): void {
  socket.send(JSON.stringify(message))
}

/** A page that loaded across a restart may have links from the server before, of which this one knows nothing. */
export function noteOpening(
  session: Session,
  tab: Tab,
  { age = 0, links }: TabContents & { age?: number },
): void {
  tab.openedAt = Date.now() - age
  if (tab.openedAt < session.startedAt && links.length > 0)
    sendTo(tab, { type: 'links', paths: links, revision: Date.now() })
}

export function catchUp(session: Session, tab: Tab): void {
  if (!tab.contents || session.updating) return
  const { config } = session
  const modulesOf = (paths: string[]): DevModule[] => paths.flatMap((path) => session.byPath.get(path) ?? [])
  const started = modulesOf([...tab.contents.entries, ...tab.contents.workers])
  const lazy = modulesOf(tab.contents.lazy).filter(isStillImported)
  const linked = tab.contents.links.flatMap((path) => session.sheets.get(path)?.module ?? [])
  const errors = [...session.errors, ...errorsReaching(session, [...started, ...lazy, ...linked])]

  if (config.server.hotUpdates === false) tab.since = session.revision
  // A reload into an error would lose the page's state for nothing.
  const mustReload = started.some(({ reloadAt }) => reloadAt > tab.since) && errors.length === 0
  if (mustReload || session.reloadAt > tab.since) {
    tab.since = session.revision
    return sendTo(tab, { type: 'reload' })
  }
  if (config.server.hotUpdates !== false) sendSheets(session, tab)

  const problems = problemsOf(errors, config.projectDir)
  const told = JSON.stringify(errors.length > 0 ? problems : session.revision)
  if (told === tab.told) return
  tab.told = told
  if (errors.length > 0) return sendTo(tab, { type: 'errors', errors: problems })

  const revised = [...session.revised].map(({ factory }) => factory!)
  const factories = revised.filter(({ editRevision }) => editRevision > tab.since)
  if (factories.length > 0) {
    // An edit may use more of a barrel than the tab has. Until there is one, the tab has no use for more.
    const isNewBarrel = ({ revision, editRevision }: Factory): boolean =>
      revision > editRevision && editRevision <= tab.since && revision > tab.barrelsSince
    factories.push(...revised.filter(isNewBarrel))
    tab.barrelsSince = session.revision
  }
  const pack = factories.length > 0 ? session.packs.create(factories) : undefined
  tab.since = session.revision
  sendTo(tab, {
    type: 'update',
    revision: session.revision,

    pack: pack && { path: packPath(pack), code: expressionOf(pack) },
  })
}

function sendSheets(session: Session, tab: Tab): void {
  const paths: string[] = []
  for (const [path, { module, changedAt, changedTime, lacksPageOrigin }] of session.sheets) {
    // The link may have loaded before the tab's scripts did.
    if (!tab.sheets.has(path))
      tab.sheets.set(path, lacksPageOrigin || changedTime >= tab.openedAt ? -1 : changedAt)
    if (changedAt <= tab.sheets.get(path)! || errorsReaching(session, [module]).length > 0) continue
    tab.sheets.set(path, changedAt)
    paths.push(path)
  }
  if (paths.length > 0) sendTo(tab, { type: 'links', paths, revision: session.revision })
}
