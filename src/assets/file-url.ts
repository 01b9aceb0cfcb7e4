import { statSync } from 'node:fs'
import { posix } from 'node:path'
import { memoryFile } from '../base/files/memory.ts'
import {
  absolutePath,
  isFileId,
  isInside,
  isRelative,
  relativePath,
  withoutQuery,
} from '../base/files/paths.ts'
import type { PluginContext } from '../pipeline/plugin.ts'

/** Scripts that no browser can run as they are. */
export const NEEDS_COMPILING = /\.(?:m?ts|[jt]sx)$/i

export interface UrlParts {
  path: string
  /** With its `?` or `#`, or empty. */
  query: string
  fragment: string
}

export function splitUrl(url: string): UrlParts {
  const [, path, query = '', fragment = ''] = /^([^?#]*)(\?[^#]*)?(#.*)?$/s.exec(url)!
  return { path, query, fragment }
}

/** Whether a URL has a scheme or a host. */
export function isRemote(url: string): boolean {
  return /^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(url)
}

export function isExistingFile(id: string): boolean {
  return isFileId(id) && isFile(withoutQuery(id))
}

function isFile(path: string): boolean {
  try {
    return memoryFile(path) !== undefined || statSync(path, { throwIfNoEntry: false })?.isFile() === true
  } catch {
    return false
  }
}

/** A URL's path as the names it may stand for: people write `a%20b.png`, and also `100%.png`. */
export function spellingsOf(path: string): string[] {
  try {
    return [...new Set([decodeURIComponent(path), path])]
  } catch {
    return [path]
  }
}

export function findPublicFile(context: PluginContext, path: string): string | undefined {
  const { publicDir } = context.config
  if (publicDir === undefined) return undefined
  const files = spellingsOf(path).map((spelling) => absolutePath(publicDir, `./${spelling}`))
  return files.find((file) => isInside(publicDir, file) && isWatchedFile(context, file))
}

/**
 * The file that a URL's path names, as a browser would read it from the importer's place. A bare path
 * that names no such file may be an alias or lie in a package. Null stands for an external.
 */
export async function resolveFileUrl(
  context: PluginContext,
  path: string,
  importer: string,
): Promise<string | null | undefined> {
  const resolution = await context.resolve(path, importer, { kind: 'url' })
  if (resolution?.external) return null
  if (resolution && isExistingFile(resolution.id)) return withoutQuery(resolution.id)
  if (path[0] !== '/') context.addWatchFile(absolutePath(folderOf(context, importer), spellingsOf(path)[0]))
  return undefined
}

function isWatchedFile(context: PluginContext, file: string): boolean {
  context.addWatchFile(file)
  return isFile(file)
}

/** The path from a folder to a file, as an import would give it. */
export function relativeSpecifier(folder: string, file: string): string {
  const path = relativePath(folder, file)
  return isRelative(path) || isFileId(path) ? path : `./${path}`
}

/** What a module's relative paths start from. A virtual module has no folder but `root`. */
export function folderOf(context: PluginContext, id: string): string {
  return isFileId(id) ? posix.dirname(withoutQuery(id)) : context.config.root
}

export function specifierFor(id: string, file: string): string {
  return isFileId(id) ? relativeSpecifier(posix.dirname(withoutQuery(id)), file) : file
}
