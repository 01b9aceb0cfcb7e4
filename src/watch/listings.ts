// What the watched folders held when they were last looked at. chokidar starts some time after a file is
// first read, and this is how the changes in between are found.
import { lstatSync, readdirSync, type Stats } from 'node:fs'
import { posix } from 'node:path'
import { statOf } from '../base/files/stamps.ts'

export interface Listing {
  /** The names of its files. */
  files: Set<string>
  /** The paths of its subfolders. */
  folders: Set<string>
  /** Tells it from another folder that has taken its place. Unset while it is missing. */
  identity: string | undefined
  /** A file that has changed since this time may not be what was read. */
  since: number
}

export type Listings = Map<string, Listing>

/** A file system's clock may be this far behind ours. */
const CLOCK_LAG = 10

function read(folder: string): { files: string[]; folders: string[] } {
  const found = { files: [] as string[], folders: [] as string[] }
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      // A link to a folder counts as a file: it may come to lead elsewhere, and entering it may lead in a circle.
      if (entry.isDirectory()) found.folders.push(posix.join(folder, entry.name))
      else if (entry.isFile() || entry.isSymbolicLink()) found.files.push(entry.name)
    }
  } catch {
    // It is missing or unreadable, so it holds nothing to watch yet.
  }
  return found
}

/** An inode alone will not do, as a new folder often gets that of the one just deleted. */
export function identityOf(folder: string): string | undefined {
  const stats = statOf(folder)
  return stats && `${stats.ino} ${stats.birthtimeMs}`
}

export function lstatOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

/** Notes a folder's files, unless that was done before, and gives its subfolders. */
export function list(listings: Listings, folder: string, since: number): string[] {
  const { files, folders } = read(folder)
  if (!listings.has(folder))
    listings.set(folder, {
      files: new Set(files),
      folders: new Set(folders),
      identity: identityOf(folder),
      since,
    })
  return folders
}

/** For a link to a file, the later of the two. For one to a folder, or to nothing, only the link counts. */
function changedAt(path: string): number {
  const own = lstatOf(path)
  const target = own?.isSymbolicLink() ? statOf(path) : undefined
  return Math.max(own?.ctimeMs ?? Infinity, target?.isFile() ? target.ctimeMs : 0)
}

/** What has come, gone or been written to in a folder, and all its subfolders. */
export function compare(listings: Listings, folder: string): { changed: string[]; folders: string[] } {
  const { files, folders } = read(folder)
  const { files: before = new Set<string>(), folders: known, since = 0 } = listings.get(folder) ?? {}
  const now = new Set(files)
  const names = [...before].filter((name) => !now.has(name)).concat(files)
  const isChanged = (name: string): boolean =>
    !before.has(name) || changedAt(posix.join(folder, name)) + CLOCK_LAG > since
  const changed = names.filter(isChanged).map((name) => posix.join(folder, name))
  return { changed: changed.concat(folders.filter((inner) => !known?.has(inner))), folders }
}
