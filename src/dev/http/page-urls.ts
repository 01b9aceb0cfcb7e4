// Once built, a stylesheet is served by the backend, and `url(/img/a.png)` is one of the backend's files.
// Linked from the dev server it would be looked for there, so such a URL gets the page's origin.
import { existsSync } from 'node:fs'
import type { IncomingMessage } from 'node:http'
import { outlineOf } from '../../css/outline.ts'
import { editSheet } from '../../css/sheet.ts'
import { quote } from '../../css/tokens.ts'
import { findUrls, MENTIONS_URL, type UrlToken } from '../../css/urls/url-tokens.ts'
import type { Session } from '../session.ts'
import { findPublicFile } from './access.ts'
import { parseUrl } from './exchange.ts'

/** Unknown where the page sends no `Referer` to other origins, as Django's do. */
export function pageOriginOf({ headers: { referer = '' } }: IncomingMessage): string | undefined {
  return URL.canParse(referer) ? new URL(referer).origin : undefined
}

function isOwn(session: Session, url: string): boolean {
  const { root, server } = session.config
  const whole = parseUrl(url.replace(/#.*/, ''))?.path
  if (!whole?.startsWith(server.prefix)) return false
  const path = whole.slice(server.prefix.length - 1)
  const isAsset = session.assetFiles.has(root + path) && existsSync(root + path)
  return isAsset || path.startsWith('/@') || Boolean(findPublicFile(session, path))
}

/** The URLs that start at the root and name nothing that Volt serves. */
export function findPageUrls(session: Session, css: string): UrlToken[] {
  if (!MENTIONS_URL.test(css)) return []
  return findUrls(css, outlineOf(css).nodes).filter(
    ({ url }) => /^\/(?!\/)/.test(url) && !isOwn(session, url),
  )
}

export function withOrigin(css: string, urls: UrlToken[], origin: string): string {
  const edits = urls.map(({ url, start, end }) => ({ start, end, text: `url(${quote(origin + url)})` }))
  return editSheet({ id: '', code: css }, edits).code
}

/**
 * Vite puts the styles of a page's scripts into the page, where a relative URL that names no source starts
 * from the page. Apps rely on that to reach public files: `url(../fonts/a.woff2)`.
 */
export function startingFromPage(css: string, pagePath: string): string {
  if (!MENTIONS_URL.test(css)) return css
  const edits = findUrls(css, outlineOf(css).nodes).flatMap(({ url, start, end }) => {
    if (/^(?:$|[/#]|[a-z][\w+.-]*:)/i.test(url)) return []
    const { pathname, search, hash } = new URL(url, `http://localhost${pagePath}`)
    return { start, end, text: `url(${quote(pathname + search + hash)})` }
  })
  return editSheet({ id: '', code: css }, edits).code
}
