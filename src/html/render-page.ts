import type { OutputBundle } from '../build/emit/output.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { type Element, isImportMap } from './document.ts'
import { appendToHead, applyEdits, type Edit, replaceWithTags } from './edits.ts'
import type { Page, PageUrls } from './page.ts'
import { type Attributes, scriptTag, startTag } from './tags.ts'

export interface PageFiles extends PageUrls {
  /** The page's URL path under `root`, such as `/index.html`. */
  path: string
  /** URLs, in order. */
  scripts: string[]
  preloads: string[]
  styles: string[]
  /** Whether the scripts are no modules. */
  classic?: boolean
  bundle?: OutputBundle
}

/** The finished HTML of a page. */
export async function renderPage(
  host: Pick<Pipeline, 'config' | 'transformHtml'>,
  file: string,
  page: Page,
  files: PageFiles,
): Promise<string> {
  const edits = [...page.edits.map((edit) => edit(files)), ...tagEdits(page, files)]
  const html = applyEdits(page.document.text, edits)
  return host.transformHtml('post', html, { file, path: files.path, bundle: files.bundle })
}

/** New tags take the place of the last of those that they stand for, or else go at the end of the head. */
function tagEdits({ document, scripts, styles }: Page, files: PageFiles): Edit[] {
  const attributes = carriedAttributes(scripts)
  const nonce = attributes.nonce ?? carriedAttributes(styles).nonce
  const kind = files.classic ? { defer: true } : { type: 'module' }
  const scriptTags = files.scripts.map((src) => scriptTag({ ...kind, src, ...attributes }))
  const preloadTags = files.preloads.map((href) => startTag('link', { rel: 'modulepreload', href, nonce }))
  const styleTags = files.styles.map((href) => startTag('link', { rel: 'stylesheet', href, nonce }))

  // An import map is ignored once a module has begun to load.
  const hasLateImportMap = document.elements.some((element) => !element.isInHead && isImportMap(element))
  if (hasLateImportMap) scriptTags.push(...preloadTags.splice(0))

  const replace = (elements: Element[], tags: string[]): Edit[] =>
    elements.map((element) => replaceWithTags(document, element, element === elements.at(-1) ? tags : []))
  return [
    ...replace(scripts, scriptTags),
    ...replace(styles, styleTags),
    appendToHead(document, [
      ...(scripts.length ? [] : scriptTags),
      ...preloadTags,
      ...(styles.length ? [] : styleTags),
    ]),
  ]
}

/** What still holds when the elements' files become one. */
function carriedAttributes(elements: Element[]): Attributes {
  const attributes: Attributes = {}
  for (const [name, { value }] of elements.flatMap((element) => [...element.attributes])) {
    if (name !== 'src' && name !== 'type' && name !== 'integrity') attributes[name] = value || true
  }
  if (!elements.every((element) => element.attributes.has('async'))) delete attributes.async
  return attributes
}
