import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { after } from 'node:test'
import { lookup } from 'mrmime'
import { launchBrowser } from '../../scripts/browser.js'

let browser
after(async () => (await browser)?.close())

/** A fresh tab that closes with test `t`. `page.errors` collects uncaught errors and console errors. */
export async function openPage(t, url) {
  browser ??= launchBrowser()
  const context = await (await browser).newContext()
  t.after(() => context.close())
  const page = await context.newPage()
  page.setDefaultTimeout(60_000)
  page.errors = []
  page.on('pageerror', (error) => page.errors.push(error.message))
  page.on('console', (message) => {
    const isFavicon = message.location().url.endsWith('/favicon.ico')
    if (message.type() === 'error' && !isFavicon) page.errors.push(message.text())
  })
  if (url) await page.goto(url)
  return page
}

/** Serves a folder on loopback as a CDN would, until test `t` ends. `pages` adds HTML by URL path. */
export async function serveFolder(t, folder, { prefix = '/', pages = {} } = {}) {
  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(new URL(request.url, 'http://localhost').pathname)
    const file = join(folder, path.slice(prefix.length), path.endsWith('/') ? 'index.html' : '')
    const body = pages[path] ?? (path.startsWith(prefix) ? await readFile(file).catch(() => null) : null)
    const type = path in pages ? 'text/html' : (lookup(file) ?? 'application/octet-stream')
    response.writeHead(body === null ? 404 : 200, {
      'content-type': type,
      'access-control-allow-origin': '*',
    })
    response.end(body)
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  t.after(() => {
    server.close()
    server.closeAllConnections()
  })
  return `http://127.0.0.1:${server.address().port}`
}
