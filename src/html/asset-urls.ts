// Finds the URLs of images, media, fonts and the like in a page.
import { OPAQUE, STRING, unescapeCss, unquote } from '../css/tokens.ts'
import { contentOf, keywordOf, type Document, type Element, type Range } from './document.ts'

/** The range is within the text of its `UrlHolder`. */
export interface FoundUrl extends Range {
  url: string
}

/** An attribute, or the content of a `<style>`, with URLs in it. */
export interface UrlHolder extends Range {
  attribute?: string
  text: string
  isCss: boolean
  /** Whether a `data:` URL works here. */
  mayInline: boolean
  urls: FoundUrl[]
}

const URL_ATTRIBUTES: Record<string, string[]> = {
  audio: ['src'],
  embed: ['src'],
  image: ['href', 'xlink:href'],
  img: ['src', 'srcset'],
  input: ['src'],
  link: ['href', 'imagesrcset'],
  meta: ['content'],
  object: ['data'],
  script: ['src'],
  source: ['src', 'srcset'],
  track: ['src'],
  use: ['href', 'xlink:href'],
  video: ['src', 'poster'],
}
const TAKE_DATA_URLS = new Set(['audio', 'image', 'img', 'input', 'source', 'video'])
const ASSET_RELS = /icon|image|manifest|preload|prefetch/
const ASSET_METAS =
  /^(?:og:(?:image|audio|video)(?::(?:secure_)?url)?|twitter:image|msapplication-(?:tileimage|config|\w+logo))$/

const SRCSET_CANDIDATE = /([^\s,](?:\S*[^\s,])?)(?:,|[^,]*)/g
const CSS_URL = new RegExp(String.raw`(?<![\w-])url\(\s*(${STRING})\s*\)|${OPAQUE}`, 'gi')

export function findAssetUrls(document: Document, element: Element): UrlHolder[] {
  const holders: UrlHolder[] = []
  for (const [attribute, { value: text, start, end }] of element.attributes) {
    const isCss = attribute === 'style'
    if (!isCss && !holdsAsset(element, attribute)) continue
    const urls = isCss ? cssUrls(text) : attribute.endsWith('srcset') ? srcsetUrls(text) : wholeUrl(text)
    holders.push({
      attribute,
      text,
      start,
      end,
      isCss,
      mayInline: isCss || TAKE_DATA_URLS.has(element.name),
      urls,
    })
  }
  if (element.name === 'style') {
    const text = contentOf(document, element)
    holders.push({ ...element.content, text, isCss: true, mayInline: true, urls: cssUrls(text) })
  }
  return holders
}

function holdsAsset(element: Element, attribute: string): boolean {
  if (!Object.hasOwn(URL_ATTRIBUTES, element.name) || !URL_ATTRIBUTES[element.name].includes(attribute))
    return false
  if (element.name === 'link') return ASSET_RELS.test(keywordOf(element, 'rel'))
  return (
    element.name !== 'meta' || ASSET_METAS.test(keywordOf(element, 'property') || keywordOf(element, 'name'))
  )
}

function wholeUrl(text: string): FoundUrl[] {
  return [{ url: text.trim(), start: 0, end: text.length }]
}

function srcsetUrls(text: string): FoundUrl[] {
  return [...text.matchAll(SRCSET_CANDIDATE)].map(({ 1: url, index }) => ({
    url,
    start: index,
    end: index + url.length,
  }))
}

/** Each range is all that lies between the parentheses. */
function cssUrls(css: string): FoundUrl[] {
  return [...css.matchAll(CSS_URL)]
    .filter(([token]) => /^url\(/i.test(token))
    .map(({ 0: token, 1: quoted, index }) => ({
      url: quoted ? unquote(quoted) : unescapeCss(token.slice(4, -1).trim()),
      start: index + 4,
      end: index + token.length - 1,
    }))
}
