import type { CssNode } from '../outline.ts'
import { OPAQUE, unescapeCss, unquote } from '../tokens.ts'

/** A URL in a declaration. Its range is that of the `url()` or `src()`, or of a bare string in `image-set()`. */
export interface UrlToken {
  url: string
  start: number
  end: number
  declaration: CssNode
}

export const MENTIONS_URL = /(?:url|src|image-set)\(/i
const TOKEN = new RegExp(String.raw`${OPAQUE}|(?<![\w-])[\w-]*\(|[()]`, 'gi')

export function findUrls(code: string, nodes: CssNode[]): UrlToken[] {
  return nodes.flatMap((node) => (node.kind === 'declaration' ? urlsOfDeclaration(code, node) : []))
}

function urlsOfDeclaration(code: string, declaration: CssNode): UrlToken[] {
  const value = code.slice(declaration.valueStart, declaration.valueEnd)
  if (!MENTIONS_URL.test(value)) return []
  const urls: UrlToken[] = []
  const calls: { name: string; start: number; url?: string }[] = []
  for (const { 0: token, index } of value.matchAll(TOKEN)) {
    const start = declaration.valueStart + index
    const end = start + token.length
    const call = calls.at(-1)
    if (token[0] === '"' || token[0] === "'") {
      if (call?.name === 'url' || call?.name === 'src') call.url ??= unquote(token)
      else if (call?.name.endsWith('image-set')) urls.push({ url: unquote(token), start, end, declaration })
    } else if (/^url\(./is.test(token)) {
      urls.push({ url: unescapeCss(token.slice(4, -1).trim()), start, end, declaration })
    } else if (token === ')') {
      calls.pop()
      if (call?.url !== undefined) urls.push({ url: call.url, start: call.start, end, declaration })
    } else if (token.endsWith('(') && token[0] !== '\\') {
      calls.push({ name: token.slice(0, -1).toLowerCase(), start })
    }
  }
  return urls
}

/** Whether a URL names something that is no file of the project, whatever the config says. */
export function isRemoteUrl(url: string): boolean {
  return /^(?:[a-z][\w+.-]+:|\/\/|#|%23|$)/i.test(url.trim())
}
