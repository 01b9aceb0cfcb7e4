// HTML that a program makes or reads itself, and hands to the dev server before it sends it.
import { isRemote, splitUrl } from '../../assets/file-url.ts'
import { VoltError } from '../../base/diagnostics/diagnostic.ts'
import { encodePath, isFileId } from '../../base/files/paths.ts'
import { readTextIfPresent } from '../../base/files/text.ts'
import { moduleFor } from '../../graph/graph.ts'
import { load } from '../../graph/loading.ts'
import { type Element, hasRel, isModuleScript, parseDocument } from '../../html/document.ts'
import { appendToHead, applyEdits, type Edit } from '../../html/edits.ts'
import { escapeHtml, scriptTag, startTag } from '../../html/tags.ts'
import { replaceVariables } from '../../html/variables.ts'
import { settled } from '../compiling.ts'
import type { DevModule } from '../dev-module.ts'
import type { Session } from '../session.ts'
import { findPublicFile } from './access.ts'
import { htmlOf } from './pages.ts'

const isSameText = (a: string | undefined, b: string): boolean => a === b.replace(/^\uFEFF/, '')

/** The script or stylesheet that a tag names. It is served from now on. */
async function namedModule(
  session: Session,
  element: Element,
  file: string,
): Promise<{ module: DevModule; name: string } | undefined> {
  const name = isModuleScript(element)
    ? 'src'
    : element.name === 'link' && hasRel(element, 'stylesheet')
      ? 'href'
      : undefined
  const { path } = splitUrl((name && element.attributes.get(name)?.value) ?? '')
  if (!name || path === '' || isRemote(path) || findPublicFile(session, path)) return undefined
  const resolution = await session.pipeline.resolve(path, file, 'url')
  return resolution && isFileId(resolution.id)
    ? { module: moduleFor(session.graph, resolution.id), name }
    : undefined
}

/** Such a page may differ with each request, so it is no module. Its tags are pointed at the modules that they name. */
async function transformTags(session: Session, file: string, html: string, path: string): Promise<string> {
  const { config, pipeline, warn } = session
  const { prefix } = config.server
  const early = await pipeline.transformHtml('pre', html, { file, path })
  const document = await parseDocument(await replaceVariables(file, early, config, warn))
  const edits: Edit[] = []
  const added = [scriptTag({ type: 'module', src: `${prefix}@volt/client` })]
  for (const element of document.elements) {
    const named = await namedModule(session, element, file)
    if (!named) continue
    const urlOf = (route: string): string => `${prefix}@volt/${route}${encodePath(named.module.path)}`
    edits.push({
      ...element.attributes.get(named.name)!,
      text: `${named.name}="${escapeHtml(urlOf(named.name === 'src' ? 'entry' : 'css'))}"`,
    })
    // What the server has rendered is styled before any script runs.
    if (named.name === 'src') added.push(startTag('link', { rel: 'stylesheet', href: urlOf('css') }))
  }
  return pipeline.transformHtml(
    'post',
    applyEdits(document.text, [...edits, appendToHead(document, added)]),
    { file, path },
  )
}

export async function transformPage(
  session: Session,
  file: string,
  html: string,
  path: string,
): Promise<string> {
  await settled(session)
  if (!isSameText(readTextIfPresent(file), html)) return transformTags(session, file, html, path)
  const page = moduleFor(session.graph, file)
  session.entries.add(page)
  await load(session.graph, page)
  if (!page.compiled) throw new VoltError(page.loadErrors)
  return htmlOf(session, page, path)
}
