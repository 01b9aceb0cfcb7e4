// Finds the URLs of images, media, fonts and the like in a page.
import { outlineOf } from '../css/outline.ts'
import { findUrls } from '../css/urls/url-tokens.ts'
import { contentOf, keywordOf, relsOf, type Document, type Element, type Range } from './document.ts'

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
  /** Whether the URL may as well be that of a page or a route, which is no asset and need not exist. */
  mayBePage?: boolean
  urls: FoundUrl[]
}

const URL_ATTRIBUTES: Record<string, string[]> = {
  a: ['href'],
  area: ['href'],
  audio: ['src'],
  embed: ['src'],
  feImage: ['href', 'xlink:href'],
  iframe: ['src'],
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
const LINKS_TO_PAGES = new Set(['a', 'area', 'iframe'])
const ASSET_REL = /^(?:(?:.+-)?(?:icon|image)(?:-precomposed)?|image_src|manifest|preload)$/
const ADDRESS_RELS = new Set(['canonical', 'dns-prefetch', 'preconnect'])
const ASSET_METAS =
  /^(?:og:(?:image|audio|video)(?::(?:secure_)?url)?|twitter:image(?::src)?|image|thumbnailurl|msapplication-(?:tileimage|config|\w+logo))$/

const SRCSET_CANDIDATE = /([^\s,](?:\S*[^\s,])?)(?:,|[^,]*)/g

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
      mayBePage: !isCss && mayNamePage(element),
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
  if (element.name === 'link') return !relsOf(element).some((rel) => ADDRESS_RELS.has(rel))
  const isAssetMeta = (key: string): boolean => ASSET_METAS.test(keywordOf(element, key))
  return element.name !== 'meta' || ['property', 'name', 'itemprop'].some(isAssetMeta)
}

function mayNamePage(element: Element): boolean {
  return (
    LINKS_TO_PAGES.has(element.name) ||
    (element.name === 'link' && !relsOf(element).some((rel) => ASSET_REL.test(rel)))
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

/** Each range is that of a whole `url()`, or of a string in `image-set()`. */
function cssUrls(css: string): FoundUrl[] {
  return findUrls(css, outlineOf(css).nodes)
}
