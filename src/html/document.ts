import { posix } from 'node:path'
import type { DefaultTreeAdapterTypes as Tree } from 'parse5'

export interface Range {
  start: number
  end: number
}

/** The range covers the name and the value. Entities in the value are decoded. */
export interface Attribute extends Range {
  value: string
}

export interface Element extends Range {
  name: string
  attributes: Map<string, Attribute>
  /** What lies between its tags. */
  content: Range
  isInHead: boolean
  /** Inside `<template>` or `<noscript>`, where it does not take effect as the page loads. */
  isInert: boolean
}

/** A page's text and where its elements lie in it. */
export interface Document {
  text: string
  /** In the order of the text. */
  elements: Element[]
  /** Where to add to the head, also when the page leaves its tags out. */
  headEnd: number
}

export async function parseDocument(text: string): Promise<Document> {
  const { parse } = await import('parse5')
  const root = parse(text, { sourceCodeLocationInfo: true, scriptingEnabled: false })
  const elements = new Map<number, Element>()
  let headEnd = 0

  const stack = root.childNodes.map((node) => ({ node, isInHead: false, isInert: false }))
  for (let item = stack.pop(); item; item = stack.pop()) {
    const { node, isInHead, isInert } = item
    const location = node.sourceCodeLocation
    if (node.nodeName === '#documentType') headEnd = Math.max(headEnd, location?.endOffset ?? 0)
    if (!('tagName' in node)) continue

    const element = describe(node, isInHead, isInert)
    // The parser repeats formatting elements that were left open, and each repeat has the same place.
    if (element) elements.set(element.start, element)
    if (element && (node.tagName === 'html' || node.tagName === 'head' || (isInHead && !isInert))) {
      headEnd = Math.max(headEnd, isInHead ? element.end : element.content.start)
    }
    for (const child of 'content' in node ? node.content.childNodes : node.childNodes) {
      stack.push({
        node: child,
        isInHead: isInHead || node.tagName === 'head',
        isInert: isInert || node.tagName === 'template' || node.tagName === 'noscript',
      })
    }
  }
  return { text, elements: [...elements.values()].sort((a, b) => a.start - b.start), headEnd }
}

/** Nothing for an element that the parser implied. */
function describe(node: Tree.Element, isInHead: boolean, isInert: boolean): Element | undefined {
  const location = node.sourceCodeLocation
  if (!location?.startTag) return undefined
  const attributes = new Map<string, Attribute>()
  for (const { name, prefix, value } of node.attrs) {
    const fullName = prefix ? `${prefix}:${name}` : name
    const place = location.attrs?.[fullName]
    if (place) attributes.set(fullName, { value, start: place.startOffset, end: place.endOffset })
  }
  const contentStart = location.startTag.endOffset
  const end = Math.max(
    contentStart,
    location.endOffset,
    node.childNodes.at(-1)?.sourceCodeLocation?.endOffset ?? 0,
  )
  const content = { start: contentStart, end: location.endTag?.startOffset ?? end }
  return { name: node.tagName, attributes, start: location.startOffset, end, content, isInHead, isInert }
}

/** An attribute whose value is a keyword, in lower case. Empty when it is missing. */
export function keywordOf(element: Element, attribute: string): string {
  return element.attributes.get(attribute)?.value.trim().toLowerCase() ?? ''
}

export function relsOf(element: Element): string[] {
  return element.name === 'link' ? keywordOf(element, 'rel').split(/\s+/) : []
}

export function hasRel(element: Element, rel: string): boolean {
  return relsOf(element).includes(rel)
}

export function isImportMap(element: Element): boolean {
  return element.name === 'script' && keywordOf(element, 'type') === 'importmap'
}

export function isModuleScript(element: Element): boolean {
  return element.name === 'script' && keywordOf(element, 'type') === 'module'
}

export function contentOf({ text }: Document, { content }: Element): string {
  return text.slice(content.start, content.end)
}

/**
 * The folder of the site that a page's relative URLs start from: its own, or where its `<base>` leads.
 * `path` is the page's in the site. Nothing says where the site will be served, so `<base href="/shop/">`
 * is taken for its top, unless it ends with the page's own folder.
 */
export function baseFolderOf({ elements }: Document, path: string): string {
  const own = posix.dirname(`/${path}`)
  const base = elements.find(
    ({ name, attributes, isInert }) => name === 'base' && attributes.has('href') && !isInert,
  )
  const href = base?.attributes.get('href')!.value.trim() ?? ''
  const folder = href.slice(0, href.replace(/[?#].*/s, '').lastIndexOf('/') + 1)
  if (!/^(?:\/|[a-z][a-z\d+.-]*:)/i.test(folder)) return posix.resolve(own, folder)
  return folder.endsWith(`${own}/`) ? own : '/'
}
