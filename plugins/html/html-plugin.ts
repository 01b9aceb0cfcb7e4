import { posix } from 'node:path'
import type { Config } from '../../src/config/config.ts'
import type { OutputBundle } from '../../src/emit/output.ts'
import { queryOf, relativePath, withoutQuery } from '../../src/files/paths.ts'
import { readText } from '../../src/files/text.ts'
import { baseFolderOf } from '../../src/html/base.ts'
import type { Range } from '../../src/html/document.ts'
import { encodePath } from '../../src/html/tags.ts'
import type { CodeResult, Plugin, PluginContext } from '../../src/pipeline/plugin.ts'
import { loadedPages, pagePath } from './page.ts'
import { readDocument, readPage } from './read-page.ts'
import { renderPage } from './render-page.ts'

/** An HTML entry is a module that imports its stylesheets and scripts. The build writes the page last. */
export function htmlPlugin(): Plugin {
  return {
    name: 'volt:html',
    load: {
      filter: { id: /\.html?(?:$|\?inline-(?:script|style)=)/i },
      handler(id) {
        if (id.includes('?')) return loadInline(this, id)
        return isPage(this.config, id) && !transformsPages(this.config)
          ? loadPage(this, id, readText(id))
          : undefined
      },
    },
    async generateBundle(_options, bundle) {
      for (const file of [...loadedPages(this.config).keys()].sort()) await emitPage(this, file, bundle)
    },
  }
}

/** In Vite's build, plugins may `load` a page, and all but the `post` ones `transform` it as HTML. */
export function transformsPages({ isViteProject, command }: Config): boolean {
  return isViteProject && command === 'build'
}

export function transformedPagePlugin(): Plugin {
  return {
    name: 'volt:transformed-html',
    transform: {
      filter: { id: /\.html?$/i },
      handler(html, id) {
        return isPage(this.config, id) ? loadPage(this, id, html) : undefined
      },
    },
  }
}

function isPage({ entries }: Config, id: string): boolean {
  return entries.some(({ path }) => path === id)
}

async function loadPage(context: PluginContext, file: string, html: string): Promise<CodeResult> {
  const { page, imports } = await readPage(context, file, html)
  loadedPages(context.config).set(file, page)
  const pieces = imports.map(({ range, specifier }) => ({
    ...range,
    code: `import ${JSON.stringify(specifier)};\n`,
  }))
  return { ...(await excerpt(file, page.document.text, pieces)), loader: 'js', moduleSideEffects: true }
}

async function loadInline(context: PluginContext, id: string): Promise<CodeResult> {
  const file = withoutQuery(id)
  const page = loadedPages(context.config).get(file)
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

async function emitPage(context: PluginContext, file: string, bundle: OutputBundle): Promise<void> {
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

  const page = loadedPages(config).get(file)!
  const base = baseOf(config.base ?? '/', baseFolderOf(page.document, fileName))
  // No script loads the styles of a chunk that the page itself names.
  const chunkFiles = page.chunks.map((ref) => bundle[context.getFileName(ref)])
  const chunkStyles = chunkFiles.flatMap((each) =>
    each?.type === 'chunk' ? [...each.viteMetadata.importedCss] : [],
  )
  const url = (path: string): string => base + encodePath(path)
  const source = await renderPage(context, file, {
    path: `/${fileName}`,
    base,
    fileUrl: (ref) => url(context.getFileName(ref)),
    scripts: chunk ? [url(chunk.fileName)] : [],
    preloads: chunk?.imports.filter((path) => path in bundle).map(url) ?? [],
    styles: [...new Set([...styles, ...chunkStyles])].map(url),
    classic: config.format === 'iife',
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
