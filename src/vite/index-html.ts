// Applies what a `transformIndexHtml` hook returns: new HTML, tags to add, or both.
import { type Attributes, startTag } from '../html/tags.ts'
import { wrongShape } from '../pipeline/hook-results.ts'

type Place = 'head-prepend' | 'head' | 'body-prepend' | 'body'

interface Tag {
  tag: string
  attrs?: Record<string, unknown>
  /** A string is HTML, which is how plugins write a script's code. */
  children?: string | Tag[]
  injectTo?: Place
}

const VOID_ELEMENTS = new Set(['link', 'meta', 'base', 'img', 'input', 'br', 'hr', 'source'])
const opening = (name: string): RegExp => new RegExp(`(?<=<${name}(?:\\s[^>]*)?>)`, 'i')
const closing = (name: string): RegExp => new RegExp(`[ \\t]*</${name}\\s*>`, 'i')
const TOP = [opening('html'), opening('!doctype'), /^/]

/** Where the tags go, then where they go in a page that leaves that element out. */
const ANCHORS: Record<Place, RegExp[]> = {
  'head-prepend': [opening('head'), ...TOP],
  head: [closing('head'), /[ \t]*<body[\s>]/i, ...TOP],
  'body-prepend': [opening('body'), opening('/head'), ...TOP],
  body: [closing('body'), closing('html'), /$/],
}

export function applyHtmlResult(html: string, result: unknown): string {
  if (!result) return html
  if (typeof result === 'string') return result
  const given = (Array.isArray(result) ? { tags: result } : result) as { html?: string; tags?: Tag[] }
  const { tags = [] } = given
  if (typeof result !== 'object' || !tags.every((one) => typeof one?.tag === 'string')) {
    wrongShape(result, 'a string, a list of tags, { html, tags }')
  }
  let page = given.html || html
  for (const [place, anchors] of Object.entries(ANCHORS)) {
    const here = tags.filter(({ injectTo = 'head-prepend' }) => injectTo === place)
    if (here.length > 0) page = insert(page, anchors, here.map((tag) => `    ${printTag(tag)}`).join('\n'))
  }
  return page
}

function insert(html: string, anchors: RegExp[], text: string): string {
  // Comments and scripts may mention the tags that are looked for.
  const markup = html.replace(/<!--[^]*?-->|<script\b[^]*?<\/script/gi, (part) => '#'.repeat(part.length))
  const at = anchors.map((anchor) => markup.search(anchor)).find((index) => index !== -1)!
  const [before, after] = [html.slice(0, at), html.slice(at)]
  return before.endsWith('\n') ? `${before}${text}\n${after}` : `${before}\n${text}${after}`
}

function printTag({ tag, attrs = {}, children = '' }: Tag): string {
  const attributes: Attributes = {}
  for (const [name, value] of Object.entries(attrs)) {
    attributes[name] = typeof value === 'boolean' ? value : (value?.toString() ?? undefined)
  }
  if (VOID_ELEMENTS.has(tag)) return startTag(tag, attributes)
  const contents = typeof children === 'string' ? children : children.map(printTag).join('')
  return `${startTag(tag, attributes)}${contents}</${tag}>`
}
