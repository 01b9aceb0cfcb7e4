import { existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { type Contents, removeLeftovers, writeAtomically } from '../base/files/atomic.ts'

/** Past either, the files that were written longest ago go. The newest few stay whatever their size. */
const MOST_BYTES = 512 * 1024 * 1024
const MOST_FILES = 128
const ALWAYS_KEPT = 4
/** Other versions of Volt have `sources`, and call a shard `.pack`. */
const DISPOSABLE =
  /^(?:modules|results|files|answers|chunks|packs|build|sources)-[\w-]+\.(?:shard|record|pack)$/

/** A cache that cannot be written, because it is read-only or the disk is full, costs only time. */
function attempt(action: () => void): void {
  try {
    action()
  } catch {
    // Nothing depends on it.
  }
}

export function writeCacheFile(cacheDir: string, name: string, contents: Contents): void {
  attempt(() => {
    if (!existsSync(`${cacheDir}/.gitignore`)) writeAtomically(`${cacheDir}/.gitignore`, '*\n')
    writeAtomically(`${cacheDir}/${name}`, contents)
  })
}

export function removeCacheFile(cacheDir: string, name: string): void {
  attempt(() => rmSync(`${cacheDir}/${name}`))
}

/** Keeps the cache bounded as configs and versions of Volt come and go. */
export function trimCache(cacheDir: string): void {
  attempt(() => {
    removeLeftovers(cacheDir)
    const files = readdirSync(cacheDir)
      .filter((name) => DISPOSABLE.test(name))
      .map((name) => ({ name, stats: statSync(`${cacheDir}/${name}`) }))
      .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)
    let bytes = 0
    files.forEach(({ name, stats }, index) => {
      bytes += stats.size
      if (index >= MOST_FILES || (index >= ALWAYS_KEPT && bytes > MOST_BYTES)) removeCacheFile(cacheDir, name)
    })
  })
}
