import { posix } from 'node:path'
import { encodePath, queryOf, relativePath, withoutQuery } from '../base/files/paths.ts'
import { readText } from '../base/files/text.ts'
import type { OutputBundle } from '../build/emit/output.ts'
import type { Config } from '../config/config.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { CodeResult, Plugin, PluginContext } from '../pipeline/plugin.ts'
import { baseFolderOf, type Range } from './document.ts'
import { isPage, type Page, pagePath } from './page.ts'
import { readDocument, readPage } from './read-page.ts'
import { renderPage } from './render-page.ts'

/** The pages by file, as they were last loaded. */
type Pages = Map<string, Page>

const NAME = 'volt:html'

/** An HTML entry is a module that imports its stylesheets and scripts. The build writes the page last. */
export function htmlPlugins(config: Config): { pages: Plugin; transformedPages?: Plugin } {
  const loaded: Pages = new Map()
  const pages: Plugin = {
    name: NAME,
    api: loaded,
    load: {
      filter: { id: /\.html?(?:$|\?inline-(?:script|style)=)/i },
      handler(id) {
        if (id.includes('?')) return loadInline(this, loaded, id)
        return isPage(this, id) && !transformsPages(config)
          ? loadPage(this, loaded, id, readText(id))
          : undefined
      },
    },
    async generateBundle({ format }, bundle) {
      for (const file of [...loaded.keys()].sort())
        await emitPage(this, file, loaded.get(file)!, bundle, format !== 'es')
    },
  }
  const transformedPages: Plugin = {
    name: 'volt:transformed-html',
    transform: {
      filter: { id: /\.html?$/i },
      handler(html, id) {
        return isPage(this, id) ? loadPage(this, loaded, id, html) : undefined
      },
    },
  }
  return transformsPages(config) ? { pages, transformedPages } : { pages }
}

/** The page of an HTML entry whose module has been loaded. */
export function loadedPage({ plugins }: Pipeline, file: string): Page {
  return (plugins.find(({ name }) => name === NAME)!.api as Pages).get(file)!
}

/** In Vite's build, plugins may `load` a page, and all but the `post` ones `transform` it as HTML. */
function transformsPages({ isViteProject, command }: Config): boolean {
  return isViteProject && command === 'build'
}

async function loadPage(
  context: PluginContext,
  loaded: Pages,
  file: string,
  html: string,
): Promise<CodeResult> {
  const { page, imports } = await readPage(context, file, html)
  loaded.set(file, page)
  const pieces = imports.map(({ range, specifier }) => ({
    ...range,
    code: `import ${JSON.stringify(specifier)};\n`,
  }))
  return { ...(await excerpt(file, page.document.text, pieces)), loader: 'js', moduleSideEffects: true }
}

async function loadInline(context: PluginContext, loaded: Pages, id: string): Promise<CodeResult> {
  const file = withoutQuery(id)
  const page = loaded.get(file)
  const original = page && transformsPages(context.config) ? page.original : readText(file)
  const document = page?.original === original ? page.document : await readDocument(context, file, original)

  const name = queryOf(id).has('inline-style') ? 'style' : 'script'
  const element = document.elements.filter((each) => each.name === name)[
    Number(queryOf(id).get(`inline-${name}`))
  ]
  // In dev, the element may just have been deleted.
  const result = await excerpt(file, document.text, element ? [element.content] : [])
  return { ...result, moduleSideEffects: true }
}

/** Pieces of a page, or code that stands for them, with a map that leads to the page. */
async function excerpt(
  file: string,
  html: string,
  pieces: (Range & { code?: string })[],
): Promise<CodeResult> {
  const { MagicString } = await import('magic-string')
  const text = new MagicString(html)
  let from = 0
  for (const { start, end, code } of pieces) {
    text.remove(from, start)
    if (code) text.update(start, end, code)
    from = end
  }
  text.remove(from, html.length)
  const { mappings } = text.generateMap({ hires: 'boundary' })
  return { code: text.toString(), map: { mappings, sources: [file], sourcesContent: [html] } }
}

async function emitPage(
  context: PluginContext,
  file: string,
  page: Page,
  bundle: OutputBundle,
  isClassic: boolean,
): Promise<void> {
  const { config } = context
  const fileName = pagePath(config, file)
  const outputs = Object.values(bundle)
  const chunk = outputs
    .filter((output) => output.type === 'chunk')
    .find((each) => each.facadeModuleId === file)
  // A page with styles alone has no chunk.
  const key = relativePath(config.root, file)
  const styles =
    chunk?.viteMetadata.importedCss ??
    outputs
      .filter((output) => output.type === 'asset' && output.isEntry && output.originalFileNames.includes(key))
      .map((output) => output.fileName)

  const base = baseOf(config.base ?? '/', baseFolderOf(page.document, fileName))
  // No script loads the styles of a chunk that the page itself names.
  const chunkFiles = page.chunks.map((ref) => bundle[context.getFileName(ref)])
  const chunkStyles = chunkFiles.flatMap((each) =>
    each?.type === 'chunk' ? [...each.viteMetadata.importedCss] : [],
  )
  const url = (path: string): string => base + encodePath(path)
  const source = await renderPage(context, file, page, {
    path: `/${fileName}`,
    base,
    fileUrl: (ref) => url(context.getFileName(ref)),
    scripts: chunk ? [url(chunk.fileName)] : [],
    preloads: chunk?.imports.filter((path) => path in bundle).map(url) ?? [],
    styles: [...new Set([...styles, ...chunkStyles])].map(url),
    classic: isClassic,
    bundle,
  })
  context.emitFile({ type: 'asset', fileName, source })
}

/** A relative `base` starts at `outdir`, wherever in it the page lies. */
function baseOf(base: string, folder: string): string {
  if (!base.startsWith('.')) return base
  const up = posix.relative(folder, '/')
  return up ? posix.join(up, base) : base
}
