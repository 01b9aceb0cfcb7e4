// Telling that a file has not changed without reading it.
import { type Stats, statSync } from 'node:fs'

/** Size, mtime, ctime and inode. Nobody can set a ctime, so an edit that keeps the other three still shows. */
export const STAMP_SIZE = 4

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

export function putStamp(stamps: Float64Array, index: number, stats: Stats | undefined): void {
  stamps.set(
    stats ? [stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino] : [-1, 0, 0, 0],
    index * STAMP_SIZE,
  )
}

export function hasStamp(stamps: Float64Array, index: number, stats: Stats | undefined): boolean {
  const at = index * STAMP_SIZE
  if (!stats) return stamps[at] === -1
  return (
    stamps[at] === stats.size &&
    stamps[at + 1] === stats.mtimeMs &&
    stamps[at + 2] === stats.ctimeMs &&
    stamps[at + 3] === stats.ino
  )
}

/** Whether it may have changed after `time`, in which case what was read from it may not be what is there now. */
export function changedSince(stats: Stats | undefined, time: number): boolean {
  return (
    stats !== undefined && stats.ctimeMs + (stats.ctimeMs % 1000 === 0 ? COARSE_CLOCK_LAG : CLOCK_LAG) >= time
  )
}
