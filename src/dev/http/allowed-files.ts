// The only way from a URL to a file on disk. The project folder is often a backend's repository, with
// secrets and databases in it, so a file is refused unless something here allows it.
import { createReadStream, type Stats, statSync } from 'node:fs'
import type { ServerResponse } from 'node:http'
import { posix } from 'node:path'
import { pipeline } from 'node:stream'
import { mimeTypeOf } from '../../assets/data-url.ts'
import { isInside } from '../../base/files/paths.ts'
import { realPath } from '../../base/files/real-path.ts'
import { answeredFromCache } from './exchange.ts'

export interface Allowance {
  /** Real paths of folders, or of single files. Nothing with a dot name below them is allowed. */
  folders: string[]
  /** For files that the app itself names, which may lie in a folder such as `.pnpm`. */
  isReached?(realPath: string): boolean
}

/** Only `findFile` makes one. */
export interface AllowedFile {
  /** With all links followed. */
  path: string
  stats: Stats
}

/** `.well-known` is a folder that is meant to be public. */
const DOT_NAME = /\/\.(?!well-known\/)/

/** Whether a file lies in a folder, with no dot name on the way. */
export function isBelow(folder: string, file: string): boolean {
  return isInside(folder, file) && !DOT_NAME.test(file.slice(folder.replace(/\/$/, '').length))
}

/** Nothing where there is no such file. It is the real path that counts, so no link leads out. */
export function findFile(
  path: string,
  { folders, isReached }: Allowance,
): AllowedFile | 'refused' | undefined {
  let file: AllowedFile
  try {
    const real = realPath(path)
    file = { path: real, stats: statSync(real) }
  } catch {
    return undefined
  }
  if (!file.stats.isFile()) return undefined
  if (posix.basename(path)[0] === '.' || posix.basename(file.path)[0] === '.') return 'refused'
  return folders.some((folder) => isBelow(folder, file.path)) || isReached?.(file.path) ? file : 'refused'
}

export function contentTypeOf(name: string): string {
  const type = mimeTypeOf(name)
  return /^text\/|^application\/json$/.test(type) && !type.endsWith('html') ? `${type}; charset=utf-8` : type
}

/** The first and last byte that a `Range` header asks for. Media elements need it in order to seek. */
function rangeOf(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? []
  if (!from && !to) return undefined
  if (!from) return { start: Math.max(0, size - Number(to)), end: size - 1 }
  return { start: Number(from), end: to ? Math.min(Number(to), size - 1) : size - 1 }
}

export function sendFile(response: ServerResponse, { path, stats }: AllowedFile, status = 200): void {
  const { size, mtimeMs, ctimeMs } = stats
  if (status === 200 && answeredFromCache(response, `${size}-${mtimeMs}-${ctimeMs}`)) return
  const range = rangeOf(response.req.headers.range, size)
  if (range && range.start > range.end) {
    return void response.writeHead(416, { 'content-range': `bytes */${size}` }).end()
  }
  if (range) response.setHeader('content-range', `bytes ${range.start}-${range.end}/${size}`)
  const { start, end } = range ?? { start: 0, end: size - 1 }
  response.writeHead(range ? 206 : status, {
    'content-type': contentTypeOf(path),
    'content-length': end - start + 1,
    'accept-ranges': 'bytes',
  })
  if (response.req.method === 'HEAD' || size === 0) response.end()
  // On a failure `pipeline` closes the connection, which is all that can be done by now.
  else pipeline(createReadStream(path, { start, end }), response, () => {})
}
