// Applies changes one batch at a time, and tells the terminal and the tabs what came of each.
import { setTimeout as delay } from 'node:timers/promises'
import type { Diagnostic } from '../../base/diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../../base/diagnostics/thrown.ts'
import { settledChannel } from '../../base/settled.ts'
import { affectsResolution, modulesMadeFrom, modulesThatResolveAnew } from '../../graph/changes.ts'
import type { FileChange } from '../../watch/watcher.ts'
import { resolveEntries } from '../compiling.ts'
import { type DevModule, errorsOf } from '../dev-module.ts'
import type { DevContext } from '../dev-server.ts'
import { reportErrors, type Session } from '../session.ts'
import { noteChanges, refresh } from './changes.ts'
import type { Sockets } from './sockets.ts'

export interface Updater {
  changeListeners: Parameters<DevContext['onFileChange']>[0][]
  hotUpdateHooks: Parameters<DevContext['onHotUpdate']>[0][]
  applyChanges(changes: FileChange[]): void
  invalidate: DevContext['invalidate']
  /** Reports errors and brings the tabs up to date, unless an update will do so. */
  publish(): void
  /** Writing the cache blocks the thread, so each request puts it off. */
  saveWhenIdle(): void
  close(): Promise<void>
}

/** What is missing may appear where nothing watches: in a new folder, or in `node_modules`. */
const MISSING = /unresolved|not-found|not-installed|missing-(?!export)/
const RETRY_MS = 500
const IDLE_MS = 2000
/** A hook that hangs must not hold up every later change. */
const LONGEST_LOAD_MS = 5000

export function createUpdater(session: Session, sockets: Sockets): Updater {
  const { graph, pipeline } = session
  const changeListeners: Updater['changeListeners'] = []
  const hotUpdateHooks: Updater['hotUpdateHooks'] = []
  let retryTimer: NodeJS.Timeout | undefined
  let saveTimer: NodeJS.Timeout | undefined
  let closed = false

  function enqueue(task: () => Promise<void>): Promise<void> {
    const run = async (): Promise<void> => {
      if (!closed) await task().catch(noteFault)
      if (session.updating !== updating) return
      session.updating = undefined
      publish()
      settledChannel.publish(undefined)
    }
    const updating: Promise<void> = (session.updating ?? Promise.resolve()).then(run)
    return (session.updating = updating)
  }

  function noteFault(error: unknown): void {
    session.errors.push(...diagnosticsOf(error))
  }

  function publish(): void {
    if (closed || session.updating) return
    for (const warning of pipeline.takeWarnings()) session.warn(warning)
    for (const file of pipeline.watchFiles) session.watcher.addFile(file)
    for (const glob of pipeline.watchGlobs) session.watcher.addGlob(glob)
    const errors = reportErrors(session)
    sockets.publish()
    clearTimeout(retryTimer)
    if (errors.some(isMissing)) retryTimer = setTimeout(() => void enqueue(retryMissing), RETRY_MS)
    saveWhenIdle()
  }

  function save(): Promise<void> {
    session.storedPacks.save()
    return graph.compiler.save()
  }

  function saveWhenIdle(): void {
    clearTimeout(saveTimer)
    if (closed) return
    saveTimer = setTimeout(() => {
      if (graph.loads.size === 0) save().catch(noteFault)
    }, IDLE_MS).unref()
  }

  function isMissing({ code }: Diagnostic): boolean {
    return MISSING.test(code)
  }

  function retryMissing(): Promise<void> {
    pipeline.resolver.invalidate()
    return refresh(
      session,
      [...session.broken].filter((module) => errorsOf(module).some(isMissing)),
    )
  }

  /** A module that is being loaded has not yet said which files it depends on. */
  async function loadsInProgress(): Promise<void> {
    if (graph.loads.size === 0) return
    await Promise.race([Promise.all(graph.loads), delay(LONGEST_LOAD_MS, undefined, { ref: false })])
  }

  async function chooseModules(change: FileChange, more: DevModule[]): Promise<DevModule[]> {
    await pipeline.run('watchChange', change.file, { event: change.event }).catch(noteFault)
    let ids = [...new Set([...modulesMadeFrom(graph, change), ...more])].map(({ id }) => id)
    try {
      for (const listener of changeListeners) listener(change)
      for (const hook of hotUpdateHooks) ids = (await hook(change, ids)) ?? ids
    } catch (error) {
      noteFault(error)
    }
    return modulesOf(ids)
  }

  function modulesOf(ids: string[]): DevModule[] {
    return ids.flatMap((id) => graph.modules.get(id) ?? [])
  }

  async function applyChanges(changes: FileChange[]): Promise<void> {
    // A backend's log or database may lie beside the sources, and a write to it fixes nothing.
    if (changes.some(session.watcher.concerns)) session.errors = []
    await loadsInProgress()
    const moving = changes.find((change) => affectsResolution(graph, change))
    const redirected = moving ? await modulesThatResolveAnew(graph) : []
    if (moving) await resolveEntries(session)
    const stale = new Set([...session.broken].filter(({ loadErrors }) => loadErrors.length > 0))
    for (const change of changes)
      for (const module of await chooseModules(change, change === moving ? redirected : [])) stale.add(module)
    noteChanges(session, changes)
    await refresh(session, stale)
  }

  return {
    changeListeners,
    hotUpdateHooks,
    publish,
    saveWhenIdle,
    applyChanges: (changes) => void enqueue(() => applyChanges(changes)),
    async invalidate(ids, force) {
      // A hook that waited for this during an update would wait for itself.
      const isInsideUpdate = session.updating !== undefined
      const done = enqueue(() => refresh(session, modulesOf(ids), new Set(force ? modulesOf(ids) : [])))
      if (!isInsideUpdate) await done
    },
    async close() {
      closed = true
      clearTimeout(retryTimer)
      clearTimeout(saveTimer)
      await save()
    },
  }
}
