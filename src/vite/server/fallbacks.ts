// What Vite's dev server gives out unasked, and Volt's serves only when it is told to.
import { existsSync } from 'node:fs'
import { VoltError } from '../../base/diagnostics/diagnostic.ts'
import { encodePath, isFileId, isInPackage, isInside } from '../../base/files/paths.ts'
import type { DevContext, Middleware } from '../../dev/dev-server.ts'
import { findFile } from '../../dev/http/allowed-files.ts'
import { parseUrl, SCRIPT_TYPE, sendContent } from '../../dev/http/exchange.ts'

/** Any HTML file under the root of a site is a page, whether or not it is an input of the build. */
export function unlistedPages({ pipeline: { config }, addEntry }: DevContext): Middleware {
  const { root, outdir, server } = config
  const isSite = existsSync(`${root}/index.html`)
  return (request, _response, next) => {
    const path = parseUrl(request.url)?.path
    if (!isSite || !path?.startsWith(server.prefix)) return next()
    const stem = `${root}/${path.slice(server.prefix.length)}`
    const file = findFile(stem.endsWith('/') ? `${stem}index.html` : stem.replace(/(?:\.html)?$/, '.html'), {
      folders: [root],
    })
    const page = typeof file === 'object' ? file.path : ''
    if (page.endsWith('.html') && !isInPackage(page.slice(root.length)) && !isInside(outdir, page))
      addEntry(page)
    next()
  }
}

/** A plugin's `/@id/` URL may stand for a file of its own, which no request could reach by that name. */
export async function serveNamedFiles(context: DevContext, html: string): Promise<string> {
  const { pipeline } = context
  let page = html
  for (const [url, specifier] of html.matchAll(/(?<=["'])[^"'\s]*\/@id\/([^"'\s]+)(?=["'])/g)) {
    const resolved = await pipeline.resolve(specifier.replace('__x00__', '\0'), undefined, 'entry')
    if (!resolved || !isFileId(resolved.id)) continue
    context.addEntry(resolved.id)
    const { path } = context.modules().get(resolved.id)!
    page = page.replace(url, () => pipeline.config.server.prefix + encodePath(path.slice(1)))
  }
  return page
}

const PLAIN_SCRIPT_URL = /^(\/[\w/-]+(?:\.\w+)*\.js)(?:\?[\w-]*)?$/

/** A URL that nothing resolves goes to the `load` hooks as it is. vite-plugin-pwa serves its worker so. */
export function loadedScripts({ pipeline }: DevContext): Middleware {
  return async ({ url = '' }, response, next) => {
    const path = PLAIN_SCRIPT_URL.exec(url)?.[1]

    // With no hook to answer, the pipeline would read the file of that name.
    if (!path || existsSync(path) || existsSync(pipeline.config.root + path)) return next()
    try {
      sendContent(response, { type: SCRIPT_TYPE, body: (await pipeline.load(url)).code })
    } catch (error) {
      const isUnanswered = error instanceof VoltError && error.diagnostics[0].code === 'unreadable-file'
      next(isUnanswered ? undefined : error)
    }
  }
}
