// Tells of changes to files, a burst at a time. chokidar does the watching, of folders and not of files: a
// save by rename is then like any other, and a file need not exist yet.
//
// chokidar looks at every file as it starts, which takes 0.3 s for 10,000. So folders are only listed when they
// are added, and are handed to it once no more have come for a while, when the first page is on its way.
// When it is ready, they are compared with their listings, and no edit made meanwhile is lost.
import { posix } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { FSWatcher } from 'chokidar'
import { type Diagnostic, messageOf, warningOf } from '../base/diagnostics/diagnostic.ts'
import { absolutePath, isInside, toPosix } from '../base/files/paths.ts'
import type { WatchedGlob } from '../pipeline/source.ts'
import { createBursts } from './bursts.ts'
import { affectsGlob, foldersOf } from './glob-matcher.ts'
import { compare, identityOf, list, type Listings, lstatOf } from './listings.ts'

export interface FileChange {
  file: string
  event: 'create' | 'update' | 'delete'
}

export interface WatcherOptions {
  /** This folder and those above it are taken to stay where they are. */
  projectDir: string
  /** Folders that trees do not enter, beside `node_modules` and dot folders. */
  ignore: string[]
  /** Further files and folders to pass over. */
  isIgnored?: (path: string) => boolean
  /** Milliseconds between polls, in place of the system's events. */
  poll: number | false
  /** Gets every change in the watched folders, once a burst has settled. */
  onChange(changes: FileChange[]): void
  onWarning(warning: Diagnostic): void
}

/** Paths are absolute, with forward slashes, and need not exist. `readAt` is when they were read: later changes count. */
export interface Watcher {
  addFile(file: string, readAt?: number): void
  /** The files in it, without those in its subfolders. */
  addFolder(folder: string, readAt?: number): void
  addTree(folder: string, readAt?: number): void
  addGlob(glob: WatchedGlob, readAt?: number): void
  /** Whether a change is to a file or glob that was added, and not just beside one. */
  concerns(change: FileChange): boolean
  /** Reports at once what has happened so far. */
  flush(): Promise<void>
  close(): void
}

/** Folders that one chokidar watches. */
interface Batch {
  roots: string[]
  isDeep: boolean
  /** The roots, and for trees the folders under them. */
  folders: Set<string>
  isPolled: boolean
  isReady: boolean
  watcher?: FSWatcher
}

const START_DELAY_MS = 150
const FALLBACK_POLL_MS = 300
/** Looking at this many files is quick enough to do for each request. */
const MOST_FILES_TO_FLUSH = 500
const LIMIT_CODES = new Set(['ENOSPC', 'EMFILE', 'ENFILE', 'ENOMEM'])

export function createWatcher(options: WatcherOptions): Watcher {
  const files = new Set<string>()
  const globs = new Map<string, WatchedGlob>()
  const listings: Listings = new Map()
  const matchesGlob = (change: FileChange): boolean =>
    [...globs.values()].some((glob) => affectsGlob(glob, change))
  const bursts = createBursts({
    listings,
    sources: files,
    isWantedFolder: (change) => isEntered(change.file) && matchesGlob(change),
    onChange: options.onChange,
  })
  const batches: Batch[] = []
  /** What the system has told of, and chokidar is still looking into. */
  const hinted = new Set<string>()
  let startTimer: NodeJS.Timeout | undefined
  let isAtLimit = false
  let isClosed = false

  function isEntered(folder: string): boolean {
    const name = posix.basename(folder)
    return (
      name !== 'node_modules' &&
      name[0] !== '.' &&
      !options.ignore.includes(folder) &&
      !options.isIgnored?.(folder)
    )
  }

  function waitingBatch(isDeep: boolean): Batch {
    let batch = batches.find((each) => each.isDeep === isDeep && !each.watcher)
    if (!batch)
      batches.push((batch = { roots: [], isDeep, folders: new Set(), isPolled: false, isReady: false }))
    if (startTimer) startTimer.refresh()
    else startTimer = setTimeout(() => void startWaiting(), START_DELAY_MS)
    return batch
  }

  function addFolder(folder: string, readAt = Date.now()): void {
    if (isClosed || listings.has(folder)) return
    list(listings, folder, readAt)
    enqueue(folder, false)
    addParent(folder)
  }

  function enqueue(folder: string, isDeep: boolean): void {
    const batch = waitingBatch(isDeep)
    batch.roots.push(folder)
    batch.folders.add(folder)
  }

  /** Only its parent hears of a folder being replaced. */
  function addParent(folder: string): void {
    const parent = posix.dirname(folder)
    if (!isInside(folder, options.projectDir) && posix.dirname(parent) !== parent) addFolder(parent)
  }

  /** A watch stays with its folder, so one that has taken the place of another needs a new watch. All in it is news. */
  function rewatchIfReplaced(top: string): void {
    const known = listings.get(top)
    if (!known || known.identity === identityOf(top)) return
    for (const [folder, listing] of listings) {
      if (!isInside(top, folder)) continue
      Object.assign(listing, { identity: identityOf(folder), since: 0 })
      const old = batches.find(({ roots, watcher }) => watcher && roots.includes(folder))
      if (!old) continue
      old.roots = old.roots.filter((root) => root !== folder)
      old.watcher!.unwatch(folder)
      enqueue(folder, old.isDeep)
      compare(listings, folder).changed.forEach(touch)
    }
  }

  /** A large tree is listed a slice at a time, so that requests are answered meanwhile. */
  async function addTree(top: string, readAt = Date.now()): Promise<void> {
    if (isClosed || batches.some(({ isDeep, folders }) => isDeep && folders.has(top))) return
    const { roots, folders } = waitingBatch(true)
    roots.push(top)
    addParent(top)
    const queue = [top]
    let sliceStart = Date.now()
    for (const folder of queue) {
      if (isClosed) return
      folders.add(folder)
      queue.push(...list(listings, folder, readAt).filter(isEntered))
      if (Date.now() - sliceStart < 10) continue
      startTimer?.refresh()
      sliceStart = await nextTurn().then(Date.now)
    }
  }

  function addFile(file: string, readAt?: number): void {
    if (isClosed || files.has(file)) return
    files.add(file)
    addFolder(posix.dirname(file), readAt)
  }

  async function startWaiting(): Promise<void> {
    const { watch } = await import('chokidar')
    startTimer = undefined
    for (const batch of batches) if (!batch.watcher && !isClosed) start(batch, watch)
  }

  function start(batch: Batch, watch: typeof import('chokidar').watch): void {
    const { roots, isDeep } = batch
    const pollingInterval = options.poll || FALLBACK_POLL_MS
    batch.isPolled = Boolean(options.poll) || isAtLimit
    batch.isReady = false
    const isPassedOver = (path: string): boolean => !roots.includes(path) && !isEntered(path)
    const watcher = watch(roots, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      // Bursts wait for the second half of a save by themselves.
      atomic: false,
      depth: isDeep ? undefined : 0,
      ignored(path, stats) {
        if (stats?.isFile()) bursts.remember(toPosix(path), stats)
        return isDeep && stats?.isDirectory() === true && isPassedOver(toPosix(path))
      },
      ...(batch.isPolled && { backend: 'polling', pollingInterval, pollingBinaryInterval: pollingInterval }),
    })
    batch.watcher = watcher
    for (const event of ['add', 'change', 'unlink'] as const)
      watcher.on(event, (path) => touch(toPosix(path)))
    for (const event of ['addDir', 'unlinkDir'] as const) {
      watcher.on(event, (path) => {
        touch(toPosix(path))
        rewatchIfReplaced(toPosix(path))
      })
    }
    watcher.on('raw', (_event, name, details) => {
      const folder = (details as { watchedPath?: string } | undefined)?.watchedPath
      if (!folder || !name) return
      const path = absolutePath(folder, name)
      if (files.has(path) && hinted.size < MOST_FILES_TO_FLUSH) hinted.add(path)
      else rewatchIfReplaced(path)
      // chokidar follows links, and says nothing when one is pointed at another folder.
      if (!files.has(path) && lstatOf(path)?.isSymbolicLink()) touch(path)
    })
    watcher.on('ready', () => {
      batch.isReady = true
      sweep(batch)
    })
    watcher.on('error', (error) => {
      if (batch.watcher !== watcher) return
      if (batch.isPolled || !LIMIT_CODES.has((error as NodeJS.ErrnoException).code ?? '')) {
        return options.onWarning(warningOf('watcher', `Some changes may go unnoticed: ${messageOf(error)}`))
      }
      if (!isAtLimit) options.onWarning(limitWarning(roots[0]))
      isAtLimit = true
      void watcher.close()
      start(batch, watch)
    })
  }

  function touch(file: string): void {
    if (!isClosed && !options.isIgnored?.(file)) bursts.touch(file)
  }

  function sweep({ folders, isDeep }: Batch): void {
    for (const folder of folders) {
      const found = compare(listings, folder)
      found.changed.forEach(touch)
      if (isDeep) for (const inner of found.folders) if (isEntered(inner)) folders.add(inner)
    }
  }

  function fileCountOf({ folders }: Batch): number {
    return [...folders].reduce((count, folder) => count + (listings.get(folder)?.files.size ?? 0), 0)
  }

  return {
    addFile,
    addFolder,
    addTree: (folder, readAt) => void addTree(folder, readAt),
    addGlob(glob, readAt) {
      const key = JSON.stringify(glob)
      if (globs.has(key)) return
      globs.set(key, glob)
      for (const { folder, deep } of foldersOf(glob)) void (deep ? addTree : addFolder)(folder, readAt)
    },
    concerns: (change) => files.has(change.file) || matchesGlob(change),
    async flush() {
      // Events that the system has queued are delivered within one turn of the event loop.
      await nextTurn()
      if (isClosed) return
      for (const batch of batches)
        if ((batch.isPolled || !batch.isReady) && fileCountOf(batch) <= MOST_FILES_TO_FLUSH) sweep(batch)
      for (const file of hinted) if (bursts.wasWritten(file)) touch(file)
      hinted.clear()
      bursts.report()
    },
    close() {
      isClosed = true
      clearTimeout(startTimer)
      bursts.close()
      for (const { watcher } of batches) void watcher?.close()
    },
  }
}

function limitWarning(folder: string): Diagnostic {
  return warningOf(
    'watcher-limit',
    'The system has no file watches left, so Volt polls for changes instead',
    {
      file: folder,
      notes: ['On Linux, raise fs.inotify.max_user_watches and max_user_instances with sysctl.'],
    },
  )
}
