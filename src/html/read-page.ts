import { findPublicFile, splitUrl } from '../assets/file-url.ts'
import { VoltError } from '../base/diagnostics/diagnostic.ts'
import type { PluginContext } from '../pipeline/plugin.ts'
import {
  type Attribute,
  baseFolderOf,
  type Document,
  type Element,
  hasRel,
  isModuleScript,
  parseDocument,
} from './document.ts'
import { replaceWithTags } from './edits.ts'
import { inlineScriptEdits } from './inline-scripts.ts'
import { type Page, pagePath, type PendingEdit } from './page.ts'
import { assetEdits, type PageReading, type PendingUrl, publicUrl } from './page-assets.ts'
import {
  findImport,
  isStyleElement,
  joinableStyles,
  type PageImport,
  urlAttributeOf,
} from './page-imports.ts'
import { escapeHtml, startTag } from './tags.ts'
import { replaceVariables } from './variables.ts'

/** The page as early hooks and variables leave it. */
export async function readDocument(
  context: PluginContext,
  file: string,
  original: string,
): Promise<Document> {
  const html = await context.transformHtml('pre', original, {
    file,
    path: `/${pagePath(context.config, file)}`,
  })
  return parseDocument(await replaceVariables(file, html, context.config, (warning) => context.warn(warning)))
}

/** Reads a page and emits its assets. `imports` are its bundled stylesheets and scripts, in order. */
export async function readPage(
  context: PluginContext,
  file: string,
  original: string,
): Promise<{ page: Page; imports: PageImport[] }> {
  const document = await readDocument(context, file, original)
  const baseFolder = baseFolderOf(document, pagePath(context.config, file))
  const reading: PageReading = { context, file, document, baseFolder, chunks: [], problems: [] }

  const edits: PendingEdit[] = []
  const found: PageImport[] = []
  for (const element of document.elements) {
    const ignore = element.attributes.get('volt-ignore') ?? element.attributes.get('vite-ignore')
    const pageImport = ignore ? undefined : await findImport(reading, element)
    if (ignore) edits.push(removal(ignore))
    else if (pageImport) found.push(pageImport)
    else edits.push(...(await remainingEdits(reading, element)))
  }

  const styles = joinableStyles(document.elements, new Set(found.map(({ element }) => element)))
  const scripts = found
    .map(({ element }) => element)
    .filter(({ name, isInert }) => name === 'script' && !isInert)
  const isJoined = ({ element }: PageImport): boolean => styles.includes(element) || scripts.includes(element)
  for (const pageImport of found) {
    if (!isJoined(pageImport)) edits.push(...(await separateEdits(reading, pageImport)))
  }

  const errors = reading.problems.filter(({ severity }) => severity === 'error')
  if (errors.length > 0) throw new VoltError(errors)
  for (const warning of reading.problems) context.warn(warning)
  return {
    page: { original, document, scripts, styles, chunks: reading.chunks, edits },
    imports: found.filter(isJoined),
  }
}

/** For an element that imports nothing. A stylesheet or module that is left can only lie in `publicDir`. */
async function remainingEdits(reading: PageReading, element: Element): Promise<PendingEdit[]> {
  const isLink = element.name === 'link' && (isStyleElement(element) || hasRel(element, 'modulepreload'))
  if (element.name === 'script' && !element.attributes.has('src')) return inlineScriptEdits(reading, element)
  if (!isLink && !isModuleScript(element)) return assetEdits(reading, element)
  const url = element.attributes.get(urlAttributeOf(element))?.value.trim() ?? ''
  const isPublic = url[0] === '/' && findPublicFile(reading.context, splitUrl(url).path)
  return isPublic ? [urlEdit(element, publicUrl(url))] : []
}

/** Builds a script or a stylesheet as a file of its own, for a tag that stays where it is. */
async function separateEdits(
  { context, file, document }: PageReading,
  { element, specifier }: PageImport,
): Promise<PendingEdit[]> {
  // The module is now part of a chunk, and the page's chunks get preload tags of their own.
  if (hasRel(element, 'modulepreload')) return [() => replaceWithTags(document, element, [])]

  const ref = context.emitFile({
    type: 'chunk',
    id: (await context.resolve(specifier, file))?.id ?? specifier,
  })
  if (element.name !== 'style') {
    // The digest is that of the source, so the browser would refuse what is built from it.
    const integrity = element.attributes.get('integrity')
    return [urlEdit(element, (urls) => urls.fileUrl(ref)), ...(integrity ? [removal(integrity)] : [])]
  }
  const attributes = Object.fromEntries([...element.attributes].map(([name, { value }]) => [name, value]))
  const toLink: PendingEdit = (urls) => {
    const link = startTag('link', {
      rel: 'stylesheet',
      href: urls.fileUrl(ref),
      ...attributes,
      lang: undefined,
    })
    return replaceWithTags(document, element, [link])
  }
  return [toLink]
}

function removal({ start, end }: Attribute): PendingEdit {
  return () => ({ start: start - 1, end, text: '' })
}

function urlEdit(element: Element, url: PendingUrl): PendingEdit {
  const name = urlAttributeOf(element)
  return (urls) => ({ ...element.attributes.get(name)!, text: `${name}="${escapeHtml(url(urls))}"` })
}
