// Files as `data:` URLs. SVG is written as text, which compresses far better than base64 does.
import { lookup } from 'mrmime'
import { extensionOf } from '../base/files/paths.ts'

const TYPES_THAT_MRMIME_LACKS: Record<string, string> = {
  '.ico': 'image/x-icon',
  '.cur': 'image/x-icon',
  '.eot': 'application/vnd.ms-fontobject',
  '.flac': 'audio/flac',
}

const SVG_TEXT = 'data:image/svg+xml,'
const MARKUP = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\/?[a-z_](?:"[^"]*"|'[^']*'|[^"'<>])*>/gi
/** Between the elements inside these, a space may be seen. */
const HOLDS_TEXT = /<(?:[\w-]+:)?(?:text|foreignObject|script)\b|<!(?:\[CDATA|ENTITY)/
/** Escapes that a URL can do without where it stands in quotes. `<` keeps its, or it could end a page's `<style>`. */
const NEEDLESS_IN_QUOTES = /%(?:20|27|28|29|3e)/g

export function mimeTypeOf(file: string): string {
  const extension = extensionOf(file)
  return TYPES_THAT_MRMIME_LACKS[extension] ?? lookup(extension) ?? 'application/octet-stream'
}

function tidyTag(tag: string): string {
  if (tag[1] === '!') return tag
  return tag
    .replace(/[ \t\r\n]+/g, ' ')
    .replace(/ (\/?>)$/, '$1')
    .replace(/"[^"]*"|'[^']*'/g, (value) => (value.includes("'") ? value : `'${value.slice(1, -1)}'`))
}

/** The same picture without its indentation. It takes bytes as latin1, which keeps any encoding intact. */
function tidySvg(text: string): string {
  if (text.includes('\0')) return text
  const tidied = text.replace(MARKUP, tidyTag).replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, '')
  return HOLDS_TEXT.test(text) ? tidied : tidied.replace(/>[ \t\r\n]+</g, '><')
}

/** It holds no space, quote, bracket or `&`, so it is safe in `url()`, `srcset` and attributes as it is. */
export function dataUrl(file: string, contents: Buffer, { tidies = false } = {}): string {
  const type = mimeTypeOf(file)
  const base64 = `data:${type};base64,${contents.toString('base64')}`
  if (type !== 'image/svg+xml') return base64
  const escape = (byte: string): string => `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`
  const svg = contents.toString('latin1')
  const text = SVG_TEXT + (tidies ? tidySvg(svg) : svg).replace(/[^\w.~!*+,/:;=@-]/g, escape)
  return forQuotes(text).length < base64.length * 1.25 ? text : base64
}

/** The same URL, as short as it can be between double quotes. */
export function forQuotes(url: string): string {
  if (!url.startsWith(SVG_TEXT)) return url
  const end = url.includes('#') ? url.indexOf('#') : url.length
  return url.slice(0, end).replace(NEEDLESS_IN_QUOTES, decodeURIComponent) + url.slice(end)
}

/** A script may put the URL anywhere, so it gets its escapes back when the script runs. */
export function urlExpression(url: string): string {
  const plain = JSON.stringify(url)
  const short = `${JSON.stringify(forQuotes(url))}.replace(/[ '()>]/g, escape)`
  return short.length < plain.length && !url.includes('#') ? `/* @__PURE__ */ ${short}` : plain
}
