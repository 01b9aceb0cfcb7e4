// HTML entries, and the history fallback.
import type { ServerResponse } from 'node:http'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Diagnostic } from '../../base/diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../../base/diagnostics/thrown.ts'
import { encodePath, isHtml } from '../../base/files/paths.ts'
import { load } from '../../graph/loading.ts'
import { loadedPage } from '../../html/html-plugin.ts'
import { pagePath } from '../../html/page.ts'
import { renderPage } from '../../html/render-page.ts'
import { escapeHtml, scriptTag } from '../../html/tags.ts'
import { compile, settled } from '../compiling.ts'
import type { DevModule } from '../dev-module.ts'
import { problemsOf } from '../log.ts'
import { noteErrors } from '../packs/linking.ts'
import { packPath } from '../packs/packs.ts'
import type { Session } from '../session.ts'
import { findPublicFile } from './access.ts'
import { sendFile } from './allowed-files.ts'
import type { Handler } from './app.ts'
import { PAGE_TYPE, redirect, sendBody, sendContent, wantsPage } from './exchange.ts'
import { backendOf } from './proxy.ts'
import { type Exchange, forReads } from './session-url.ts'

function findPage({ config, entries }: Session, path: string): DevModule | undefined {
  return [...entries].find(({ id }) => isHtml(id) && `/${pagePath(config, id)}` === path)
}

export function pages(session: Session): Handler {
  return forReads(session, async (exchange, { leave, isRefused }) =>
    (await servePage(session, exchange, !leave && !isRefused)) ? 'answered' : 'unknown',
  )
}

/** Says whether it answered. `isLast` is false where a backend or another server gets what is left. */
async function servePage(session: Session, exchange: Exchange, isLast: boolean): Promise<boolean> {
  const { request, response, path, hasPrefix } = exchange
  const { prefix, proxy, appType } = session.config.server
  if (appType === 'custom') return false
  const hasFallback = isLast && !backendOf(proxy)
  if (!hasPrefix) {
    const leadsToIndex =
      (`${path}/` === prefix || (path === '/' && hasFallback)) && findPage(session, '/index.html')
    if (leadsToIndex) redirect(response, encodePath(prefix))
    return Boolean(leadsToIndex)
  }
  const candidates = path.endsWith('/') ? [`${path}index.html`] : [path, `${path}.html`, `${path}/index.html`]
  let page = candidates.map((candidate) => findPage(session, candidate)).find(Boolean)
  if (!page && hasFallback && wantsPage(request, path) && !path.startsWith('/@volt/')) {
    const publicPage = candidates.map((candidate) => findPublicFile(session, candidate)).find(Boolean)
    if (publicPage) {
      sendFile(response, publicPage)
      return true
    }
    if (appType === 'spa') page = findPage(session, '/index.html')
  }
  if (page) await sendPage(session, response, page)
  return page !== undefined
}

function scriptsOf({ config: { server } }: Session, page: DevModule): string[] {
  return [`${server.prefix}@volt/client`, `${server.prefix}@volt/entry${encodePath(page.path)}`]
}

/** Only at a warm start. At a reload, a preloaded pack is compiled on the browser's main thread, which is slower. */
function packsToPreload({ storedPacks, packs }: Session, page: DevModule): string[] {
  return storedPacks.expectedFor(page).filter((hash) => !packs.get(hash))
}

/** The HTML of a page whose module has been loaded. */
export function htmlOf(
  session: Session,
  page: DevModule,
  path = `/${pagePath(session.config, page.id)}`,
): Promise<string> {
  const { config, pipeline } = session
  const { prefix } = config.server
  return renderPage(pipeline, page.id, loadedPage(pipeline, page.id), {
    path,
    base: prefix,
    scripts: scriptsOf(session, page),
    preloads: packsToPreload(session, page).map((hash) => prefix + packPath({ hash }).slice(1)),
    styles: [`${prefix}@volt/css${encodePath(page.path)}`],
    fileUrl: (ref) => prefix + page.files.fileUrls.get(ref)?.path.slice(1),
  })
}

async function sendPage(session: Session, response: ServerResponse, page: DevModule): Promise<void> {
  await settled(session)
  await load(session.graph, page)
  const scripts = scriptsOf(session, page)
  try {
    if (!page.compiled) return sendErrorPage(session, response, page.loadErrors, scripts)
    sendContent(response, { type: PAGE_TYPE, body: await htmlOf(session, page) })
  } catch (error) {
    page.loadErrors = diagnosticsOf(error)
    noteErrors(session, page)
    sendErrorPage(session, response, page.loadErrors, scripts)
  }
  // The browser is about to ask for this, and takes a while to. The page has to be on its way first.
  await nextTurn()
  await compile(session, [page])
}

/** Its scripts show the overlay, and reload the page once it is fixed. */
function sendErrorPage(
  session: Session,
  response: ServerResponse,
  errors: Diagnostic[],
  scripts: string[],
): void {
  const tags = scripts.map((src) => scriptTag({ type: 'module', src })).join('')
  const blocks = problemsOf(errors, session.config.projectDir).map(
    ({ text }) => `<pre>${escapeHtml(text)}</pre>`,
  )
  sendBody(response, 500, PAGE_TYPE, `<!doctype html><title>Error</title>${tags}${blocks.join('')}`)
}
