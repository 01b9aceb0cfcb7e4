import { errorOf, type Diagnostic } from '../../src/diagnostics/diagnostic.ts'
import { locateOffset } from '../../src/diagnostics/location.ts'
import { findAssetUrls, type FoundUrl, type UrlHolder } from '../../src/html/asset-urls.ts'
import type { Document, Element, Range } from '../../src/html/document.ts'
import { applyEdits } from '../../src/html/edits.ts'
import { escapeHtml } from '../../src/html/tags.ts'
import type { PluginContext } from '../../src/pipeline/plugin.ts'
import { isRelative } from '../../src/resolve/lookup.ts'
import { assetFile } from '../asset-file.ts'
import { findPublicFile, isRemote, NEEDS_COMPILING, resolveFileUrl, splitUrl } from '../assets/file-url.ts'
import type { PageUrls, PendingEdit } from './page.ts'

/** One reading of a page. Problems are gathered, so that all of them are reported. */
export interface PageReading {
  context: PluginContext
  file: string
  document: Document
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
      const escape = (url: string): string => (holder.isCss ? url.replace(/["'()\\\s]/g, '\\$&') : url)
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
  if (path[0] === '/' && findPublicFile(context, path)) return publicUrl(url)

  const file = await resolveFileUrl(context, path, reading.file)
  if (file === undefined && path[0] !== '/') reportMissing(reading, holder, url)
  if (!file) return undefined
  if (element.name === 'script' && NEEDS_COMPILING.test(file)) {
    const location = locateUrl(reading, holder, url)
    const notes = ['Add type="module" to the script.']
    reading.problems.push(
      errorOf('classic-script', `Only a module script can load "${path}"`, { location, notes }),
    )
  }
  const link = assetFile(context, file, { suffix: query + fragment, inline: holder.mayInline && undefined })
  return (urls) => ('url' in link ? link.url : urls.fileUrl(link.ref) + link.suffix)
}

export function publicUrl(url: string): PendingUrl {
  return ({ base }) => base + url.slice(1)
}

/** Whether a relative URL will find a file of `publicDir` once the page is served. */
export function reachesPublicFile({ context, file }: PageReading, path: string): boolean {
  const folder = file.slice(context.config.root.length, file.lastIndexOf('/') + 1)
  return findPublicFile(context, folder + path) !== undefined
}

/** Only `./` and `../` are sure to mean a source file. Anything else may be the backend's, or a placeholder. */
export function reportMissing(reading: PageReading, range: Range, url: string): void {
  const { path } = splitUrl(url)
  if (reachesPublicFile(reading, path) || /\{[{%]|<[%?]|\$\{|%\w+%/.test(url)) return
  const isSource = isRelative(path)
  const specifier = isSource || path[0] === '/' ? path : `./${path}`
  const { code, message, notes = [] } = reading.context.explainUnresolved(specifier, reading.file, 'url')
  reading.problems.push({
    severity: isSource ? 'error' : 'warning',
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
