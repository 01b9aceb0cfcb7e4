// Watches folders rather than files: a save by rename is then like any other, and a file need not exist
// yet. It is not chokidar because that looks at every file as it starts, which for 10,000 files takes
// over a second of the thread that compiles the first page, fifteen times what this takes.
import { lstatSync, readdirSync } from 'node:fs'
import { posix } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { type Diagnostic, warningOf } from '../diagnostics/diagnostic.ts'
import { isInside } from '../files/paths.ts'
import type { WatchedGlob } from '../pipeline/source.ts'
import { childOf } from '../resolve/file-tree.ts'
import { affectsGlob, foldersOf } from './glob-matcher.ts'
import { isSameFolder, namesIn, pollFolder, statOf, subscribe, type WatchedFolder } from './watched-folder.ts'

export interface FileChange {
  file: string
  event: 'create' | 'update' | 'delete'
}

export interface WatcherOptions {
  /** Folders above this one are taken to stay where they are. */
  projectDir: string
  /** Folders that `addTree` and `addGlob` do not enter, beside `node_modules` and dot folders. */
  ignore: string[]
  /** Milliseconds between polls, in place of the system's events. */
  poll: number | false
  /** Gets every change in the watched folders, once a burst has settled. */
  onChange(changes: FileChange[]): void
  onWarning(warning: Diagnostic): void
}

/** Paths are absolute, with forward slashes, and need not exist. */
export interface Watcher {
  /** `readAt` is when the file was read; a change between then and now is reported too. */
  addFile(file: string, readAt?: number): void
  addTree(folder: string): void
  addGlob(glob: WatchedGlob, readAt?: number): void
  /** Whether a change is to a file or glob that was added, and not just beside one. */
  concerns(change: FileChange): boolean
  /** Reports at once what has happened so far. */
  flush(): Promise<void>
  close(): void
}

const QUIET_MS = 4
/** A file that is empty or gone is often halfway through a save. */
const UNFINISHED_QUIET_MS = 300
const LONGEST_WAIT_MS = 600
const FALLBACK_POLL_MS = 300

export function createWatcher(options: WatcherOptions): Watcher {
  const folders = new Map<string, WatchedFolder>()
  const files = new Set<string>()
  const globs = new Map<string, WatchedGlob>()
  const touched = new Set<string>()
  let firstTouch = 0
  let settleTimer: NodeJS.Timeout | undefined
  let pollTimer: NodeJS.Timeout | undefined
  const pollInterval = options.poll || FALLBACK_POLL_MS
  let pollTime = 0
  let closed = false

  function touch(path: string): void {
    if (closed) return
    if (touched.size === 0) firstTouch = Date.now()
    touched.add(path)
    if (Date.now() - firstTouch > LONGEST_WAIT_MS) return
    clearTimeout(settleTimer)
    settleTimer = setTimeout(settle, QUIET_MS)
  }

  function settle(): void {
    if ([...touched].some(looksUnfinished)) settleTimer = setTimeout(report, UNFINISHED_QUIET_MS)
    else report()
  }

  function looksUnfinished(path: string): boolean {
    return folders.has(path) ? !statOf(path) : files.has(path) && !statOf(path)?.size
  }

  function report(): void {
    clearTimeout(settleTimer)
    const changes: FileChange[] = []
    // Looking at a folder adds its contents to `touched`, and this loop goes on to them.
    for (const path of touched) {
      const parent = folders.get(posix.dirname(path))
      const name = posix.basename(path)
      const existed = parent?.names.has(name)
      const stats = statOf(path)
      if (stats) parent?.names.add(name)
      else parent?.names.delete(name)

      const folder = folders.get(path)
      if (folder) revisit(folder)
      else if (stats?.isDirectory()) {
        if (!parent?.reports || !isEntered(path)) continue
        if (parent.recursive) addNewTree(watchFolder(path))
        // Whoever watches `*` here decides whether the new folder is to be watched too.
        if (!existed && matchesGlob({ file: path, event: 'create' }))
          changes.push({ file: path, event: 'create' })
      } else if (parent?.reports && (stats || existed)) {
        changes.push({ file: path, event: !stats ? 'delete' : existed ? 'update' : 'create' })
      }
    }
    touched.clear()
    if (changes.length > 0) options.onChange(changes)
  }

  /** All that is in it counts as created. */
  function addNewTree(folder: WatchedFolder): void {
    for (const name of folder.names) touched.add(childOf(folder.path, name))
    folder.names.clear()
    folder.recursive = true
  }

  function matchesGlob(change: FileChange): boolean {
    return [...globs.values()].some((glob) => affectsGlob(glob, change))
  }

  /** The folder may be a new one under the old name, of which the old watch hears nothing. */
  function revisit(folder: WatchedFolder): void {
    if (isSameFolder(folder)) return
    if (!folder.stamps) listen(folder)
    for (const name of [...folder.names, ...namesIn(folder.path)]) touched.add(childOf(folder.path, name))
  }

  function listen(folder: WatchedFolder): void {
    const onEvent = (name?: string): void => {
      if (name === undefined) folder.identity = undefined
      const path = name === undefined ? folder.path : childOf(folder.path, name)
      if (folder.reports || folders.has(path)) touch(path)
    }
    if (!options.poll && subscribe(folder, onEvent)) return
    pollFolder(folder)
    if (pollTimer) return
    pollTimer = setTimeout(poll, pollInterval)
    if (options.poll) return
    options.onWarning(
      warningOf('watcher-limit', 'The system has no file watches left, so Volt polls for changes instead', {
        file: folder.path,
        notes: ['On Linux, raise fs.inotify.max_user_watches and max_user_instances with sysctl.'],
      }),
    )
  }

  function poll(): void {
    const start = Date.now()
    for (const folder of folders.values()) {
      if (!folder.stamps || !folder.reports) continue
      for (const name of pollFolder(folder)) touch(childOf(folder.path, name))
    }
    // On a slow mount, polling must leave time for everything else.
    pollTime = Date.now() - start
    clearTimeout(pollTimer)
    pollTimer = setTimeout(poll, Math.max(pollInterval, 3 * pollTime))
  }

  function watchFolder(path: string, reports = true): WatchedFolder {
    let folder = folders.get(path)
    if (!folder) {
      folder = { path, names: new Set(), recursive: false, reports }
      folders.set(path, folder)
      const parent = posix.dirname(path)
      if (!isInside(path, options.projectDir) && parent.includes('/')) watchFolder(parent, false)
      listen(folder)
    } else if (folder.reports || !reports) return folder
    folder.reports = reports
    folder.names = new Set(namesIn(path))
    return folder
  }

  function isEntered(path: string): boolean {
    const name = posix.basename(path)
    if (name === 'node_modules' || name[0] === '.' || options.ignore.includes(path)) return false
    return !lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
  }

  /** A large tree is entered a slice at a time, so that requests are answered meanwhile. */
  async function watchTree(top: string, readAt = Infinity): Promise<void> {
    const queue = [top]
    let sliceStart = Date.now()
    for (const path of queue) {
      if (closed) return
      const folder = watchFolder(path)
      if (folder.recursive) continue
      folder.recursive = true
      if (Number(statOf(path)?.ctimeMs) > readAt) {
        touch(path)
        addNewTree(folder)
      }
      try {
        for (const entry of readdirSync(path, { withFileTypes: true })) {
          const child = childOf(path, entry.name)
          if (entry.isDirectory() && isEntered(child)) queue.push(child)
        }
      } catch {
        // It is missing or unreadable. Its parent's watch tells when that changes.
      }
      if (Date.now() - sliceStart > 10) sliceStart = await nextTurn().then(Date.now)
    }
  }

  return {
    addFile(file, readAt) {
      if (closed || files.has(file)) return
      files.add(file)
      watchFolder(posix.dirname(file))
      if (readAt !== undefined && Number(statOf(file)?.ctimeMs) > readAt) touch(file)
    },
    addTree: (folder) => void watchTree(folder),
    addGlob(glob, readAt) {
      const key = JSON.stringify(glob)
      if (closed || globs.has(key)) return
      globs.set(key, glob)
      for (const { folder, deep } of foldersOf(glob)) {
        if (deep) void watchTree(folder, readAt)
        else watchFolder(folder)
      }
    },
    concerns: (change) => files.has(change.file) || matchesGlob(change),
    async flush() {
      // Events that the system has queued are delivered within one turn of the event loop.
      await nextTurn()
      if (closed) return
      if (pollTimer && pollTime < pollInterval) poll()
      report()
    },
    close() {
      closed = true
      clearTimeout(settleTimer)
      clearTimeout(pollTimer)
      for (const folder of folders.values()) folder.handle?.close()
    },
  }
}
