import { type FSWatcher, readdirSync, statSync, watch } from 'node:fs'
import { childOf } from '../resolve/file-tree.ts'

/** One folder, without its subfolders. It need not exist. */
export interface WatchedFolder {
  path: string
  /** The names in it when it was last looked at. */
  names: Set<string>
  /** Whether its subfolders are watched too. */
  recursive: boolean
  /** False for a folder that is watched only to notice a subfolder come and go. */
  reports: boolean
  handle?: FSWatcher
  /** Which folder of this name the handle is on. */
  identity?: string
  /** Set while it is polled: each name's size, times and inode. */
  stamps?: Map<string, string>
}

const LIMIT_CODES = new Set(['ENOSPC', 'EMFILE', 'ENFILE', 'ENOMEM'])

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
  } catch {
    return []
  }
}

export function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path, { throwIfNoEntry: false })
  } catch {
    // A file where a folder was, a loop of links, or no permission.
    return undefined
  }
}

/** An inode alone will not do, as a new folder often gets that of the one just deleted. */
function identityOf(path: string): string | undefined {
  const stats = statOf(path)
  return stats?.birthtimeMs ? `${stats.ino} ${stats.birthtimeMs}` : undefined
}

/** Whether its watch still holds. Some systems report a folder whenever anything in it changes. */
export function isSameFolder({ path, identity, handle }: WatchedFolder): boolean {
  return handle !== undefined && identity !== undefined && identity === identityOf(path)
}

/**
 * Asks the system for the folder's events, and returns false if it has no watch left to give.
 * `onEvent` gets no name when anything may have changed.
 */
export function subscribe(folder: WatchedFolder, onEvent: (name?: string) => void): boolean {
  folder.handle?.close()
  folder.handle = undefined
  folder.identity = identityOf(folder.path)
  try {
    folder.handle = watch(folder.path, (_type, name) => onEvent(name ?? undefined))
    folder.handle.on('error', () => onEvent())
    return true
  } catch (error) {
    return !LIMIT_CODES.has((error as NodeJS.ErrnoException).code ?? '')
  }
}

/** The names that changed since the last poll. The first poll finds none. */
export function pollFolder(folder: WatchedFolder): string[] {
  const before = folder.stamps
  const stamps = new Map<string, string>()
  for (const name of namesIn(folder.path)) {
    const stats = statOf(childOf(folder.path, name))
    if (stats?.isDirectory()) stamps.set(name, 'folder')
    else if (stats) stamps.set(name, `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs} ${stats.ino}`)
  }
  folder.stamps = stamps
  if (!before) return []
  return [...new Set([...before.keys(), ...stamps.keys()])].filter(
    (name) => before.get(name) !== stamps.get(name),
  )
}
