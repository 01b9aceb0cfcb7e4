import { homedir } from 'node:os'
import { join } from 'node:path'

/** Volt's folder in the user's cache, for what all projects share. It is safe to delete. */
export function userCacheDir(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env
  const usual = join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache')
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, 'volt')
}
