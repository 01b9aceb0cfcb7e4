// Applies what a `transformIndexHtml` hook returns: new HTML, tags to add, or both.
import type { DefaultTreeAdapterMap, Token } from 'parse5'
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
const TOP = ['<html', '<!doctype']

/**
 * The tags that mark where each kind goes, the later ones for a page that leaves that element out.
 * `<head` stands for just after that tag, and `before </head` for just before it.
 */
const ANCHORS: Record<Place, string[]> = {
  'head-prepend': ['<head', ...TOP],
  head: ['before </head', 'before <body', ...TOP],
  'body-prepend': ['<body', '</head', ...TOP],
  body: ['before </body', 'before </html', 'end'],
}

export async function applyHtmlResult(html: string, result: unknown): Promise<string> {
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
    if (here.length > 0)
      page = await insert(page, anchors, here.map((tag) => `    ${printTag(tag)}`).join('\n'))
  }
  return page
}

/** The offset of each anchor. A parser finds them, since comments, scripts and attributes may mention tags. */
async function anchorsIn(html: string): Promise<Map<string, number>> {
  const { Parser } = await import('parse5')
  const offsets = new Map([['end', html.length]])
  const note = (tag: string, location: Token.Location | null): void => {
    if (!location || offsets.has(tag)) return
    let start = location.startOffset
    while (html[start - 1] === ' ' || html[start - 1] === '\t') start--
    offsets.set(tag, location.endOffset).set(`before ${tag}`, start)
  }
  // The tree would not do: stray text in a head, such as a template's, ends it before its end tag.
  class Reader extends Parser<DefaultTreeAdapterMap> {
    override onDoctype(token: Token.DoctypeToken): void {
      note('<!doctype', token.location)
      super.onDoctype(token)
    }
    override onStartTag(token: Token.TagToken): void {
      note(`<${token.tagName}`, token.location)
      super.onStartTag(token)
    }
    override onEndTag(token: Token.TagToken): void {
      note(`</${token.tagName}`, token.location)
      super.onEndTag(token)
    }
  }
  Reader.parse(html, { sourceCodeLocationInfo: true })
  return offsets
}

async function insert(html: string, anchors: string[], text: string): Promise<string> {
  const offsets = await anchorsIn(html)
  const at = anchors.map((anchor) => offsets.get(anchor)).find((offset) => offset !== undefined) ?? 0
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
