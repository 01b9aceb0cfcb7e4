// A module id is an absolute real path with forward slashes on every platform, perhaps with a
// `?query`, or else a plugin's virtual name. `#` and `%` in an id are part of the file's name.
import { relative, resolve, sep } from 'node:path'

export function toPosix(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/')
}

export function absolutePath(...segments: string[]): string {
  return toPosix(resolve(...segments))
}

export function relativePath(from: string, to: string): string {
  return isInside(from, to) && !from.endsWith('/') ? to.slice(from.length + 1) : toPosix(relative(from, to))
}

/** Whether `path` is `folder` or lies under it. Both are absolute, with forward slashes. */
export function isInside(folder: string, path: string): boolean {
  if (!path.startsWith(folder)) return false
  return path.length === folder.length || path[folder.length] === '/' || folder.endsWith('/')
}

export function withoutQuery(id: string): string {
  const at = id.indexOf('?')
  return at === -1 ? id : id.slice(0, at)
}

export function queryOf(id: string): URLSearchParams {
  return new URLSearchParams(id.slice(withoutQuery(id).length))
}

/** In lower case and with its dot, or empty. */
export function extensionOf(id: string): string {
  const path = withoutQuery(id)
  const at = path.lastIndexOf('.')
  return at > path.lastIndexOf('/') + 1 ? path.slice(at).toLowerCase() : ''
}

export function isInPackage(id: string): boolean {
  return id.includes('/node_modules/')
}

/** Whether an id names a file rather than a virtual module. */
export function isFileId(id: string): boolean {
  return id[0] === '/' || /^[a-z]:\//i.test(id)
}

/** An id as users see it and as output may hold it: the same wherever the project lies. */
export function portableId(root: string, id: string): string {
  return isFileId(id) ? relativePath(root, id) : id.replace('\0', '').replaceAll(`${root}/`, '')
}

export function isRelative(specifier: string): boolean {
  return specifier[0] === '.' && /^\.\.?(?:[/\\]|$)/.test(specifier)
}

export function isHtml(path: string): boolean {
  return /^\.html?$/.test(extensionOf(path))
}

/** A file's path as the path of a URL. */
export function encodePath(path: string): string {
  return encodeURI(path).replace(/[#?]/g, encodeURIComponent)
}

/** Whether a path that starts with `//` lies on the same network share as `folder`, and so is no URL and no other host. */
export function isOnShareOf(folder: string, path: string): boolean {
  const [share] = /^\/\/[^/]+\/[^/]+/.exec(folder) ?? []
  return share !== undefined && isInside(share, path)
}

/** The name of the installed package that a file belongs to. */
export function installedPackageOf(id: string): string | undefined {
  return /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id)?.[1]
}
