import { existsSync } from 'node:fs'
import { writeAtomically } from '../files/atomic.ts'

/** Writes a file of the cache. A cache that cannot be written costs only time, so that is no error. */
export function writeCacheFile(cacheDir: string, name: string, contents: string | Uint8Array): void {
  try {
    if (!existsSync(`${cacheDir}/.gitignore`)) writeAtomically(`${cacheDir}/.gitignore`, '*\n')
    writeAtomically(`${cacheDir}/${name}`, contents)
  } catch {
    // Read-only or full.
  }
}
