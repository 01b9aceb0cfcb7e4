import { posix } from 'node:path'
import { ASSET_EXTENSIONS, assetFile, type AssetLink } from '../assets/asset-link.ts'
import { findPublicFile, isRemote, NEEDS_COMPILING, resolveFileUrl, splitUrl } from '../assets/file-url.ts'
import { type Diagnostic, errorOf, warningOf } from '../base/diagnostics/diagnostic.ts'
import { locateOffset } from '../base/diagnostics/location.ts'
import { extensionOf, isHtml, isRelative } from '../base/files/paths.ts'
import type { PluginContext } from '../pipeline/plugin.ts'
import { findAssetUrls, type FoundUrl, type UrlHolder } from './asset-urls.ts'
import type { Document, Element, Range } from './document.ts'
import { applyEdits } from './edits.ts'
import { isPage, pagePath, type PageUrls, type PendingEdit } from './page.ts'
import { escapeHtml } from './tags.ts'

/** One reading of a page. Problems are gathered, so that all of them are reported. */
export interface PageReading {
  context: PluginContext
  file: string
  document: Document
  /** The folder of the site that its relative URLs start from, such as `/docs`. */
  baseFolder: string
  chunks: string[]
  problems: Diagnostic[]
}

export type PendingUrl = (urls: PageUrls) => string

/** Emits the assets that an element names, and gives the edits that point it at them. */
export async function assetEdits(reading: PageReading, element: Element): Promise<PendingEdit[]> {
  const edits: PendingEdit[] = []
  for (const holder of findAssetUrls(reading.document, element)) {
    const changes: [FoundUrl, PendingUrl][] = []
    for (const found of holder.urls) {
      const url = await assetUrl(reading, element, holder, found.url)
      if (url) changes.push([found, url])
    }
    if (changes.length === 0) continue
    edits.push((urls) => {
      const escape = (url: string): string =>
        holder.isCss ? `url(${url.replace(/["'()\\\s]/g, '\\$&')})` : url
      const text = applyEdits(
        holder.text,
        changes.map(([found, url]) => ({ ...found, text: escape(url(urls)) })),
      )
      return { ...holder, text: holder.attribute ? `${holder.attribute}="${escapeHtml(text)}"` : text }
    })
  }
  return edits
}

async function assetUrl(
  reading: PageReading,
  element: Element,
  holder: UrlHolder,
  url: string,
): Promise<PendingUrl | undefined> {
  const { context } = reading
  const { path, query, fragment } = splitUrl(url)
  if (path === '' || isRemote(path)) return undefined
  const isAnchor = holder.mayBePage && (element.name === 'a' || element.name === 'area')
  if (isAnchor && !ASSET_EXTENSIONS.includes(extensionOf(path))) return undefined
  if (path[0] === '/' && findPublicFile(context, path)) return publicUrl(url)

  const file = await findPageFile(reading, path)
  if (file === undefined && path[0] !== '/' && !holder.mayBePage) reportMissing(reading, holder, url)
  if (
    !file ||
    isOwnEntry(reading, file) ||
    (holder.mayBePage && (isHtml(file) || NEEDS_COMPILING.test(file)))
  )
    return undefined
  if (element.name === 'script' && NEEDS_COMPILING.test(file)) {
    const location = locateUrl(reading, holder, url)
    const notes = ['Add type="module" to the script.']
    const problemOf = context.config.isViteProject ? warningOf : errorOf
    reading.problems.push(
      problemOf('classic-script', `Only a module script can load "${path}"`, { location, notes }),
    )
    return undefined
  }
  return linkUrl(
    assetFile(context, file, { suffix: query + fragment, inline: holder.mayInline && undefined }),
  )
}

export function linkUrl(link: AssetLink): PendingUrl {
  return (urls) => ('url' in link ? link.url : urls.fileUrl(link.ref) + link.suffix)
}

/** A page that is an entry is built to the place that it has, so a link to it holds. */
function isOwnEntry({ context }: PageReading, file: string): boolean {
  return isHtml(file) && isPage(context, file)
}

/** The file that a URL's path names. Under a `<base>` that leads to none, it may lie beside the page, as for Vite. */
export async function findPageFile(
  { context, file, baseFolder }: PageReading,
  path: string,
): Promise<string | null | undefined> {
  const hasOtherBase = path[0] !== '/' && baseFolder !== posix.dirname(`/${pagePath(context.config, file)}`)
  const underBase = hasOtherBase && (await resolveFileUrl(context, posix.join(baseFolder, path), file))
  return underBase || resolveFileUrl(context, path, file)
}

export function publicUrl(url: string): PendingUrl {
  return ({ base }) => base + url.slice(1)
}

/** Whether a relative URL will find a file of `publicDir` once the page is served. */
export function reachesPublicFile({ context, baseFolder }: PageReading, path: string): boolean {
  return findPublicFile(context, posix.join(baseFolder, path)) !== undefined
}

/**
 * Only `./` and `../` are sure to mean a source file. Anything else may be the backend's, or a placeholder.
 * Vite builds a page whatever such files it lacks.
 */
export function reportMissing(reading: PageReading, range: Range, url: string, isNeeded = true): void {
  const { path } = splitUrl(url)
  if (reachesPublicFile(reading, path) || /\{[{%]|<[%?]|\$\{|%\w+%/.test(url)) return
  const isSource = isRelative(path)
  const specifier = isSource || path[0] === '/' ? path : `./${path}`
  const { code, message, notes = [] } = reading.context.explainUnresolved(specifier, reading.file, 'url')
  reading.problems.push({
    severity: isSource && isNeeded && !reading.context.config.isViteProject ? 'error' : 'warning',
    code,
    message,
    location: locateUrl(reading, range, url),
    notes: [...notes, 'If the file exists only at run time, add the attribute volt-ignore to the element.'],
  })
}

export function rangeOfUrl({ text }: Document, { start, end }: Range, url: string): Range {
  const at = text.slice(start, end).lastIndexOf(url)
  return at === -1 ? { start, end } : { start: start + at, end: start + at + url.length }
}

function locateUrl({ file, document }: PageReading, range: Range, url: string): Diagnostic['location'] {
  const { start, end } = rangeOfUrl(document, range, url)
  return locateOffset(file, document.text, start, end)
}
