// Telling that a file has not changed without reading it.
import { type Stats, statSync } from 'node:fs'

/** Size, mtime, ctime and inode. Nobody can set a ctime, so an edit that keeps the other three still shows. */
export const STAMP_SIZE = 4

/** Stand for the size of what has none. */
const MISSING = -1
const FOLDER = -2

/** A file system's clock may be this far behind ours; one that keeps whole seconds, much further. */
const CLOCK_LAG = 10
const COARSE_CLOCK_LAG = 2000
const QUIET = { throwIfNoEntry: false }

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, QUIET)
  } catch {
    return undefined
  }
}

export function stampsOf(paths: string[]): Float64Array<ArrayBuffer> {
  const stamps = new Float64Array(paths.length * STAMP_SIZE)
  for (let index = 0, at = 0; index < paths.length; index++, at += STAMP_SIZE) {
    const stats = statOf(paths[index])
    stamps[at] = stats ? (stats.isDirectory() ? FOLDER : stats.size) : MISSING
    stamps[at + 1] = stats?.mtimeMs ?? 0
    stamps[at + 2] = stats?.ctimeMs ?? 0
    stamps[at + 3] = stats?.ino ?? 0
  }
  return stamps
}

export function isFolderStamp(stamps: Float64Array, index: number): boolean {
  return stamps[index * STAMP_SIZE] === FOLDER
}

export function isSameStamp(a: Float64Array, aIndex: number, b: Float64Array, bIndex: number): boolean {
  for (let field = 0; field < STAMP_SIZE; field++)
    if (a[aIndex * STAMP_SIZE + field] !== b[bIndex * STAMP_SIZE + field]) return false
  return true
}

/** Whether any may have changed after `time`, in which case what was read from it may not be what is there now. */
export function changedSince(stamps: Float64Array, time: number): boolean {
  for (let at = 2; at < stamps.length; at += STAMP_SIZE) {
    if (isAfter(stamps[at], time)) return true
  }
  return false
}

/** Whether a file's time may be later than a time of our own clock. */
export function isAfter(fileTime: number, time: number): boolean {
  return fileTime + (fileTime % 1000 === 0 ? COARSE_CLOCK_LAG : CLOCK_LAG) >= time
}
