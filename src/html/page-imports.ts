// Decides which scripts and stylesheets of a page are bundled, and what the page imports for each.
import { findPublicFile, specifierFor, spellingsOf, splitUrl } from '../assets/file-url.ts'
import { isRelative } from '../base/files/paths.ts'
import { outlineOf, valueOf } from '../css/outline.ts'
import { contentOf, type Element, hasRel, isModuleScript, keywordOf, type Range } from './document.ts'
import {
  findPageFile,
  type PageReading,
  rangeOfUrl,
  reachesPublicFile,
  reportMissing,
} from './page-assets.ts'

export interface PageImport {
  element: Element
  specifier: string
  /** What an error about the import points at. */
  range: Range
}

const TAILWIND_RULES = new Set(['apply', 'reference', 'tailwind', 'theme', 'utility', 'variant'])
const REMOTE_IMPORT = /^(?:url\(\s*)?["']?(?:https?:|data:|\/\/)/i

const PLAIN_STYLE_ATTRIBUTES = new Set(['rel', 'href', 'type', 'lang', 'crossorigin', 'integrity', 'nonce'])

export function isStyleElement(element: Element): boolean {
  const isPreloaded = hasRel(element, 'preload') && keywordOf(element, 'as') === 'style'
  return element.name === 'style' || hasRel(element, 'stylesheet') || isPreloaded
}

export function urlAttributeOf(element: Element): string {
  return element.name === 'link' ? 'href' : 'src'
}

/** Nothing for an element that has no source file of a module or a stylesheet behind it. */
export async function findImport(reading: PageReading, element: Element): Promise<PageImport | undefined> {
  if (!isModuleScript(element) && !isStyleElement(element) && !hasRel(element, 'modulepreload'))
    return undefined
  const attribute = element.attributes.get(urlAttributeOf(element))
  if (!attribute) return findInlineImport(reading, element)

  const url = attribute.value.trim()
  const range = rangeOfUrl(reading.document, attribute, url)
  const { path, query } = splitUrl(url)
  if (path === '' || /^(?:https?:|data:|blob:|\/\/)/i.test(url)) return undefined
  if (path[0] === '/' && findPublicFile(reading.context, path)) return undefined

  const specifier = await findSpecifier(reading, path)
  if (specifier === null || (specifier === undefined && reachesPublicFile(reading, path))) return undefined
  if (specifier) return { element, specifier: specifier + query, range }
  // A missing script is imported all the same, for the error that imports get.
  if (element.name === 'script') return { element, specifier: url, range }
  reportMissing(reading, range, url)
  return undefined
}

/** Null stands for an external. */
async function findSpecifier(reading: PageReading, path: string): Promise<string | null | undefined> {
  const { context, file } = reading
  const found = await findPageFile(reading, path)
  if (found !== undefined) return found && specifierFor(file, found)
  // A virtual module, or a path without its extension.
  const [decoded] = spellingsOf(path)
  for (const specifier of isRelative(path) || path[0] === '/' ? [decoded] : [`./${decoded}`, decoded]) {
    const resolution = await context.resolve(specifier, file)
    if (resolution) return resolution.external ? null : specifier
  }
  return undefined
}

function findInlineImport({ document, file }: PageReading, element: Element): PageImport | undefined {
  const isStyle = element.name === 'style'
  const language = isStyle ? keywordOf(element, 'lang') || 'css' : 'js'
  if (element.name === 'link' || (!isStyle && element.isInert)) return undefined
  if (isStyle && !/^(?:text\/css)?$/.test(keywordOf(element, 'type'))) return undefined
  if (language === 'css' && !needsCompiling(contentOf(document, element))) return undefined

  const index = document.elements.filter(({ name }) => name === element.name).indexOf(element)
  const specifier = `${specifierFor(file, file)}?inline-${element.name}=${index}&lang.${language}`
  return { element, specifier, range: element }
}

/** Whether a `<style>` has a rule that a browser could not make sense of. */
function needsCompiling(css: string): boolean {
  return outlineOf(css).nodes.some((node) => {
    if (node.kind !== 'at-rule') return false
    return node.name === 'import' ? !REMOTE_IMPORT.test(valueOf(css, node)) : TAILWIND_RULES.has(node.name)
  })
}

/**
 * The stylesheets that can join the page's bundle. One keeps its own tag and file when it applies only
 * at times, or when moving it past a stylesheet that stays would change the cascade.
 */
export function joinableStyles(elements: Element[], imported: Set<Element>): Element[] {
  const joinable: Element[] = []
  for (const element of elements.toReversed()) {
    if (element.isInert || (element.name !== 'style' && !hasRel(element, 'stylesheet'))) continue
    if (imported.has(element) && isPlainStyle(element)) joinable.unshift(element)
    else if (element.isInHead || joinable.length > 0) break
  }
  return joinable
}

function isPlainStyle(element: Element): boolean {
  const isPlain = (name: string): boolean =>
    PLAIN_STYLE_ATTRIBUTES.has(name) || keywordOf(element, name) === 'all'
  return !hasRel(element, 'alternate') && [...element.attributes.keys()].every(isPlain)
}
