// HTML entries, and the history fallback.
import type { ServerResponse } from 'node:http'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { pagePath } from '../../plugins/html/page.ts'
import { renderPage } from '../../plugins/html/render-page.ts'
import type { Diagnostic } from '../diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../diagnostics/thrown.ts'
import { isHtml } from '../files/paths.ts'
import { load } from '../graph/loading.ts'
import { encodePath, escapeHtml, scriptTag } from '../html/tags.ts'
import { findPublicFile } from './access.ts'
import { compile, settled } from './compiling.ts'
import type { DevModule } from './dev-module.ts'
import { PAGE_TYPE, redirect, sendBody, sendContent, wantsPage } from './exchange.ts'
import { sendFile } from './files.ts'
import { noteErrors } from './linking.ts'
import { problemsOf } from './log.ts'
import { backendOf } from './proxy.ts'
import type { Exchange } from './routes.ts'
import type { Site } from './site.ts'

function findPage({ config, entries }: Site, path: string): DevModule | undefined {
  return [...entries].find(({ id }) => isHtml(id) && `/${pagePath(config, id)}` === path)
}

/** Says whether it answered. `isLast` is false where a backend or another server gets what is left. */
export async function servePage(site: Site, exchange: Exchange, isLast: boolean): Promise<boolean> {
  const { request, response, path, hasPrefix } = exchange
  const { prefix, proxy, appType = 'spa' } = site.config.server
  if (appType === 'custom') return false
  const hasFallback = isLast && !backendOf(proxy)
  if (!hasPrefix) {
    const leadsHome =
      (`${path}/` === prefix || (path === '/' && hasFallback)) && findPage(site, '/index.html')
    if (leadsHome) redirect(response, encodePath(prefix))
    return Boolean(leadsHome)
  }
  const candidates = path.endsWith('/') ? [`${path}index.html`] : [path, `${path}.html`, `${path}/index.html`]
  let page = candidates.map((candidate) => findPage(site, candidate)).find(Boolean)
  if (!page && hasFallback && wantsPage(request, path) && !path.startsWith('/@volt/')) {
    const publicPage = candidates.map((candidate) => findPublicFile(site, candidate)).find(Boolean)
    if (publicPage) {
      sendFile(response, publicPage)
      return true
    }
    if (appType === 'spa') page = findPage(site, '/index.html')
  }
  if (page) await sendPage(site, response, page)
  return page !== undefined
}

async function sendPage(site: Site, response: ServerResponse, page: DevModule): Promise<void> {
  const { config, graph, pipeline } = site
  const { prefix } = config.server
  await settled(site)
  await load(graph, page)
  const scripts = [`${prefix}@volt/client`, `${prefix}@volt/entry${encodePath(page.path)}`]
  try {
    if (!page.compiled) return sendErrorPage(site, response, page.loadErrors, scripts)
    const { fileUrls } = page.files
    const html = await renderPage(pipeline, page.id, {
      path: `/${pagePath(config, page.id)}`,
      base: prefix,
      scripts,
      preloads: [],
      styles: [`${prefix}@volt/css${encodePath(page.path)}`],
      fileUrl: (ref) => prefix + fileUrls.get(ref)?.path.slice(1),
    })
    sendContent(response, { type: PAGE_TYPE, body: html })
  } catch (error) {
    page.loadErrors = diagnosticsOf(error)
    noteErrors(site, page)
    sendErrorPage(site, response, page.loadErrors, scripts)
  }
  // The browser is about to ask for this, and takes a while to. The page has to be on its way first.
  await nextTurn()
  await compile(site, [page])
}

/** Its scripts show the overlay, and reload the page once it is fixed. */
function sendErrorPage(site: Site, response: ServerResponse, errors: Diagnostic[], scripts: string[]): void {
  const tags = scripts.map((src) => scriptTag({ type: 'module', src })).join('')
  const blocks = problemsOf(errors, site.config.projectDir).map(
    ({ text }) => `<pre>${escapeHtml(text)}</pre>`,
  )
  sendBody(response, 500, PAGE_TYPE, `<!doctype html><title>Error</title>${tags}${blocks.join('')}`)
}
