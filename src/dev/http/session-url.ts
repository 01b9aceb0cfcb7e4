// A request's URL as a session of the dev server sees it.
import type { Session } from '../session.ts'
import type { Handler, Passage } from './app.ts'
import { isRead, parseUrl, type RequestUrl } from './exchange.ts'

/** A GET or HEAD request, with a URL that is well formed. */
export interface Exchange extends RequestUrl, Pick<Passage, 'request' | 'response'> {
  /** Whether the URL had `server.prefix`, which `path` is without. */
  hasPrefix: boolean
}

/** `refused` is for a file that exists, but that nothing allows. */
export type Outcome = 'answered' | 'refused' | 'unknown'

/** The path under `server.prefix`. One that lacks the prefix stays as it is. */
export function underPrefix({ config }: Session, path: string): { path: string; hasPrefix: boolean } {
  const { prefix } = config.server
  const hasPrefix = path.startsWith(prefix)
  return { path: hasPrefix ? path.slice(prefix.length - 1) : path, hasPrefix }
}

function exchangeOf(session: Session, { request, response }: Passage): Exchange | undefined {
  const url = isRead(request) ? parseUrl(request.url) : undefined
  return url && { ...url, ...underPrefix(session, url.path), request, response }
}

/** Whether a request is for one of Volt's own URLs, which no proxy rule and no file can take. */
export function isForVolt(session: Session, passage: Passage): boolean {
  return exchangeOf(session, passage)?.path.startsWith('/@volt/') ?? false
}

/** A middleware that is asked only for GET and HEAD. */
export function forReads(
  session: Session,
  answer: (exchange: Exchange, passage: Passage) => Promise<Outcome>,
): Handler {
  return async (passage) => {
    const exchange = exchangeOf(session, passage)
    const outcome = exchange && (await answer(exchange, passage))
    if (outcome === 'refused') passage.isRefused = true
    return outcome === 'answered'
  }
}
