import { realpathSync } from 'node:fs'
import { isInside, toPosix } from './paths.ts'

const DRIVE = /^[a-z]:(?=[/\\])/i

function followLinks(path: string): string {
  try {
    return toPosix(realpathSync.native(path))
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') throw error
    // The drivers of some RAM disks and shared folders cannot answer that call.
    return toPosix(realpathSync(path))
  }
}

/** With forward slashes. A network share that has a drive letter keeps it, as `//server/share` would pass for a URL. */
export function realPath(path: string): string {
  const real = followLinks(path)
  const [drive] = DRIVE.exec(path) ?? []
  if (!drive || !real.startsWith('//')) return real
  const share = followLinks(`${drive}/`).replace(/\/$/, '')
  return isInside(share, real) ? drive.toUpperCase() + (real.slice(share.length) || '/') : real
}
