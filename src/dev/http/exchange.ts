// Requests and answers, for the dev server and the preview server alike.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { hashOf } from '../../base/hash.ts'

export const SCRIPT_TYPE = 'text/javascript; charset=utf-8'
export const STYLE_TYPE = 'text/css; charset=utf-8'
export const PAGE_TYPE = 'text/html; charset=utf-8'
export const JSON_TYPE = 'application/json; charset=utf-8'

export interface Content {
  type: string
  body: string | Uint8Array
  /** Its ETag. Unset: a hash of the body. */
  tag?: string
  /** Its URL names its contents, so the browser need never ask again. */
  immutable?: boolean
}

export interface RequestUrl {
  /** Decoded once, with no `.` or `..` in it. */
  path: string
  query: URLSearchParams
}

/** Nothing for a URL that is malformed, or that no browser would send. */
export function parseUrl(url = ''): RequestUrl | undefined {
  const queryStart = url.includes('?') ? url.indexOf('?') : url.length
  try {
    const path = decodeURIComponent(url.slice(0, queryStart))
    if (path[0] !== '/' || /[\0\\]|\/\.\.?(\/|$)/.test(path)) return undefined
    return { path, query: new URLSearchParams(url.slice(queryStart)) }
  } catch {
    return undefined
  }
}

export function isRead({ method }: IncomingMessage): boolean {
  return method === 'GET' || method === 'HEAD'
}

/** What the browser used, which a proxy in front of the server may have changed. */
export function protocolOf({ headers, socket }: IncomingMessage): 'http' | 'https' {
  // Under Bun a plain socket has `encrypted` too, as false.
  const isEncrypted = 'encrypted' in socket && socket.encrypted
  return headers['x-forwarded-proto'] === 'https' || isEncrypted ? 'https' : 'http'
}

/** Whether a request for what does not exist is a route of a single-page app. */
export function wantsPage({ headers }: IncomingMessage, path: string): boolean {
  const { accept = '*/*', 'sec-fetch-dest': destination = 'empty' } = headers
  if (accept.includes('text/html')) return true
  return accept.includes('*/*') && destination === 'empty' && !/\.\w+$/.test(path)
}

/** Sets the headers for caching, and answers 304 if the browser's copy is current. */
export function answeredFromCache(response: ServerResponse, tag: string, immutable = false): boolean {
  response.setHeader('etag', `"${tag}"`)
  if (!response.hasHeader('cache-control')) {
    response.setHeader('cache-control', immutable ? 'max-age=31536000, immutable' : 'no-cache')
  }
  if (!response.req.headers['if-none-match']?.includes(`"${tag}"`)) return false
  response.writeHead(304).end()
  return true
}

export function sendContent(response: ServerResponse, { type, body, tag, immutable }: Content): void {
  if (!answeredFromCache(response, tag ?? hashOf(body), immutable)) sendBody(response, 200, type, body)
}

export function sendBody(
  response: ServerResponse,
  status: number,
  type: string,
  body: string | Uint8Array,
): void {
  if (response.headersSent) return void response.destroy()
  response.writeHead(status, {
    'content-type': type,
    'content-length': Buffer.byteLength(body),
    'x-content-type-options': 'nosniff',
  })
  response.end(response.req.method === 'HEAD' ? undefined : body)
}

export function sendText(response: ServerResponse, status: number, text: string): void {
  sendBody(response, status, 'text/plain; charset=utf-8', `${text}\n`)
}

export function redirect(response: ServerResponse, location: string): void {
  response.writeHead(302, { location }).end()
}
