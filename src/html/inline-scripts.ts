// The modules that a page names in the scripts that stay in it: `import()` in a classic script, and import maps.
import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import type { ImportExpression, Node, ObjectProperty, Program } from 'oxc-parser'
import { assetFile } from '../assets/asset-link.ts'
import { findPublicFile, isRemote, splitUrl } from '../assets/file-url.ts'
import { VoltError, warningOf } from '../base/diagnostics/diagnostic.ts'
import { locateOffset } from '../base/diagnostics/location.ts'
import { isRelative } from '../base/files/paths.ts'
import { constantText, findNodes, isIgnored } from '../syntax/nodes.ts'
import { contentOf, type Element, isImportMap, keywordOf, type Range } from './document.ts'
import type { PendingEdit } from './page.ts'
import {
  findPageFile,
  linkUrl,
  type PageReading,
  type PendingUrl,
  publicUrl,
  reportMissing,
} from './page-assets.ts'

/** The range is that of the string in the page, with its quotes. */
interface NamedModule extends Range {
  url: string
}

const CLASSIC_TYPE = /^(?:(?:text|application)\/(?:java|ecma)script)?$/

export async function inlineScriptEdits(reading: PageReading, element: Element): Promise<PendingEdit[]> {
  const edits: PendingEdit[] = []
  for (const named of isImportMap(element)
    ? mappedModules(reading, element)
    : importedModules(reading, element)) {
    const url = await moduleUrl(reading, named)
    if (url) edits.push((urls) => ({ ...named, text: JSON.stringify(url(urls)).replaceAll('<', '\\u003c') }))
  }
  return edits
}

/** Nothing for code that is not valid, as it may hold a backend's placeholders. */
function tryToParse({ context }: PageReading, code: string): Program | undefined {
  try {
    return context.parse(code, { lang: 'js' })
  } catch (error) {
    if (error instanceof VoltError) return undefined
    throw error
  }
}

function importedModules(reading: PageReading, element: Element): NamedModule[] {
  const code = contentOf(reading.document, element)
  const program =
    CLASSIC_TYPE.test(keywordOf(element, 'type')) && /\bimport\b/.test(code) && tryToParse(reading, code)
  if (!program) return []
  const offset = element.content.start
  const isImport = (node: Node): node is ImportExpression => node.type === 'ImportExpression'
  return findNodes(program, isImport).flatMap(([call]) => {
    const { source } = call
    const url = constantText(source)
    return url && !isIgnored(code, call, source)
      ? { url, start: offset + source.start, end: offset + source.end }
      : []
  })
}

/** JSON is read as an expression, which gives the place of each value. */
function mappedModules(reading: PageReading, element: Element): NamedModule[] {
  const program = tryToParse(reading, `(${contentOf(reading.document, element)})`)
  if (!program) return []
  const offset = element.content.start - 1
  const isMapping = (node: Node): node is ObjectProperty => node.type === 'Property'
  return findNodes(program, isMapping).flatMap(([{ value }]) => {
    const url = constantText(value) ?? ''
    return isRelative(url) || url[0] === '/'
      ? { url, start: offset + value.start, end: offset + value.end }
      : []
  })
}

async function moduleUrl(reading: PageReading, named: NamedModule): Promise<PendingUrl | undefined> {
  const { context, file: page, document } = reading
  const { path, query, fragment } = splitUrl(named.url)
  if (path === '' || isRemote(path)) return undefined
  if (path[0] === '/' && findPublicFile(context, path)) return publicUrl(named.url)
  if (path.endsWith('/')) {
    const { root } = context.config
    const folder = posix.join(root, path[0] === '/' ? '' : reading.baseFolder, path)
    if (!existsSync(folder)) return undefined
    const location = locateOffset(page, document.text, named.start, named.end)
    const notes = ['Move the folder to publicDir, or map each of its files.']
    reading.problems.push(
      warningOf('mapped-folder', `A build does not copy the folder "${path}"`, { location, notes }),
    )
    return undefined
  }

  const isPath = isRelative(path) || path[0] === '/'
  // A bare name is for the page's import map, if it has one.
  if (!isPath && document.elements.some(isImportMap)) return undefined
  const file = isPath ? await findPageFile(reading, path) : undefined
  const resolution = file === undefined ? await context.resolve(path, page) : undefined
  const id = file ?? (resolution?.external ? null : resolution?.id)
  if (id === undefined && isRelative(path)) reportMissing(reading, named, named.url, false)
  if (!id || file === null) return undefined

  // The browser loads these by their `with { type }`.
  if (/\.(?:json|css)$/i.test(id))
    return linkUrl(assetFile(context, id, { suffix: query + fragment, inline: false }))
  const ref = context.emitFile({ type: 'chunk', id })
  reading.chunks.push(ref)
  return (urls) => urls.fileUrl(ref)
}
