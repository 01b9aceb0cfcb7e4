// Gathers the files that a save or a checkout touches, and reports each once when all is quiet.
import type { Stats } from 'node:fs'
import { posix } from 'node:path'
import { isAfter, statOf } from '../base/files/stamps.ts'
import { identityOf, type Listings, lstatOf } from './listings.ts'
import type { FileChange } from './watcher.ts'

export interface Bursts {
  touch(file: string): void
  /** Whether a file has been written to since it was last reported or read. A `chmod` does not count. */
  wasWritten(file: string): boolean
  /** Notes the version of a file, if it is still the one that was read. */
  remember(file: string, stats: Stats): void
  /** Reports now, without waiting for quiet. */
  report(): void
  close(): void
}

const QUIET_MS = 4
/** A file that is empty or gone is often halfway through a save. */
const UNFINISHED_QUIET_MS = 300
const LONGEST_WAIT_MS = 600

type Version = Pick<Stats, 'ctimeMs' | 'mtimeMs' | 'size' | 'ino' | 'mode'>

function versionOf({ ctimeMs, mtimeMs, size, ino, mode }: Stats): Version {
  return { ctimeMs, mtimeMs, size, ino, mode }
}

/** A new ctime alone is an edit that kept the mtime, as `cp -p` makes, unless a `chmod` explains it. */
function hasSameContents(a: Version, b: Version | undefined): boolean {
  if (a.mtimeMs !== b?.mtimeMs || a.size !== b.size || a.ino !== b.ino) return false
  return a.ctimeMs === b.ctimeMs || a.mode !== b.mode
}

export interface BurstOptions {
  listings: Listings
  /** The files that are known to be read. */
  sources: Set<string>
  /** Changes are about files. A new folder is one only to a glob such as `*`, whose owner may want to look into it. */
  isWantedFolder(change: FileChange): boolean
  onChange(changes: FileChange[]): void
}

export function createBursts({ listings, sources, isWantedFolder, onChange }: BurstOptions): Bursts {
  const touched = new Set<string>()
  /** One change can be heard of several times, as from two folders' watchers. */
  const reported = new Map<string, Version>()
  let firstTouch = 0
  let timer: NodeJS.Timeout | undefined

  function settle(): void {
    const isUnfinished = [...touched].some((file) => sources.has(file) && !statOf(file)?.size)
    if (isUnfinished) timer = setTimeout(report, UNFINISHED_QUIET_MS)
    else report()
  }

  function changeOf(file: string): FileChange | undefined {
    const [folder, name] = [posix.dirname(file), posix.basename(file)]
    if (!listings.has(folder))
      listings.set(folder, {
        files: new Set(),
        folders: new Set(),
        identity: identityOf(folder),
        since: Date.now(),
      })
    const { files, folders } = listings.get(folder)!
    const stats = statOf(file)
    const link = stats?.isDirectory() ? lstatOf(file) : undefined
    if (link?.isSymbolicLink()) {
      // Imports through it may now lead elsewhere, as when a file is created.
      const isSame = hasSameContents(link, reported.get(file))
      reported.set(file, versionOf(link))
      files.add(name)
      return isSame ? undefined : { file, event: 'create' }
    }
    if (stats?.isDirectory()) {
      const change: FileChange = { file, event: 'create' }
      return folders.size < folders.add(file).size && isWantedFolder(change) ? change : undefined
    }
    folders.delete(file)
    if (!stats?.isFile()) {
      reported.delete(file)
      return files.delete(name) ? { file, event: 'delete' } : undefined
    }
    const isSame = hasSameContents(stats, reported.get(file))
    reported.set(file, versionOf(stats))
    if (isSame) return undefined
    return { file, event: files.size === files.add(name).size ? 'update' : 'create' }
  }

  function report(): void {
    clearTimeout(timer)
    const changes = [...touched].flatMap((file) => changeOf(file) ?? [])
    touched.clear()
    if (changes.length > 0) onChange(changes)
  }

  return {
    touch(file) {
      if (touched.size === 0) firstTouch = Date.now()
      touched.add(file)
      if (Date.now() - firstTouch > LONGEST_WAIT_MS) return
      clearTimeout(timer)
      timer = setTimeout(settle, QUIET_MS)
    },
    wasWritten(file) {
      const since = reported.get(file)?.mtimeMs ?? listings.get(posix.dirname(file))?.since ?? 0
      return (statOf(file)?.mtimeMs ?? Infinity) > since
    },
    remember(file, stats) {
      const since = listings.get(posix.dirname(file))?.since ?? 0
      if (sources.has(file) && !reported.has(file) && !isAfter(stats.ctimeMs, since))
        reported.set(file, versionOf(stats))
    },
    report,
    close: () => clearTimeout(timer),
  }
}
