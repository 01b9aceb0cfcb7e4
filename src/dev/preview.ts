import { existsSync } from 'node:fs'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { Config } from '../config/config.ts'
import { realPathOf } from '../config/entries.ts'
import { fail, messageOf } from '../diagnostics/diagnostic.ts'
import { encodePath } from '../html/tags.ts'
import type { Middleware } from './dev-server.ts'
import { isRead, parseUrl, redirect, runMiddlewares, sendText, wantsPage } from './exchange.ts'
import { type AllowedFile, findFile, sendFile } from './files.ts'
import { guard, refusalOf } from './guards.ts'
import { listenOn, originOf, stopperOf } from './listening.ts'
import { backendOf, proxyRequest, proxyUpgrade, refuseUpgrade, ruleFor } from './proxy.ts'

export interface PreviewServer {
  url: string
  close(): Promise<void>
}

const FIRST_PORT = 4173

/** Serves `outdir` as a static host would. Unless a port is given, it takes 4173 or the next that is free. */
export async function startPreview(
  config: Config,
  { host = config.server.host, port }: { host?: string; port?: number } = {},
): Promise<PreviewServer> {
  if (!existsSync(config.outdir)) {
    fail('no-build', 'There is no build to preview', {
      file: config.outdir,
      notes: ['Run `volt build` first.'],
    })
  }
  const settings = { ...config.server, host }
  const base = new URL(config.base ?? '/', 'http://localhost').pathname
  const middlewares = [guard(settings), serveOutput(config, decodeURI(base))]
  const server = createServer((request, response) => {
    runMiddlewares(middlewares, request, response, (error) =>
      error ? sendText(response, 500, messageOf(error)) : sendText(response, 404, 'Not found'),
    )
  })
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy())
    const refusal = refusalOf(settings, request)
    const rule = ruleFor(settings.proxy, request.url) ?? backendOf(settings.proxy)
    if (refusal || !rule) refuseUpgrade(socket, refusal ? '403 Forbidden' : '404 Not Found', refusal)
    else proxyUpgrade(rule, request, socket, head).catch(() => socket.destroy())
  })
  const close = stopperOf(server)
  await listenOn(server, { host, port, firstPort: FIRST_PORT })
  return { url: originOf(server, host) + base, close }
}

function serveOutput({ outdir, server: { proxy } }: Config, base: string): Middleware {
  const backend = backendOf(proxy)

  function find(path: string): AllowedFile | undefined {
    const file = findFile(`${outdir}/${path}`, { folders: [realPathOf(outdir)] })
    return file === 'refused' ? undefined : file
  }

  function serve(request: IncomingMessage, response: ServerResponse, fullPath: string): boolean {
    const path = fullPath.slice(base.length)
    const isFolder = fullPath.endsWith('/')
    let file: AllowedFile | undefined
    if (fullPath.startsWith(base)) {
      file = isFolder ? find(`${path}index.html`) : (find(path) ?? find(`${path}.html`))
      if (!file && !isFolder && find(`${path}/index.html`)) {
        redirect(response, `${encodePath(fullPath.replace(/^\/+/, '/'))}/`)
        return true
      }
      if (!backend && wantsPage(request, path)) file ??= find('index.html')
    } else if (`${fullPath}/` === base || (fullPath === '/' && !backend)) {
      redirect(response, encodePath(base))
      return true
    }
    if (file) sendFile(response, file)
    return file !== undefined
  }

  return (request, response, next) => {
    const named = ruleFor(proxy, request.url)
    const url = parseUrl(request.url)
    if (!named && url && isRead(request) && serve(request, response, url.path)) return
    const rule = named ?? backend
    if (rule) return proxyRequest(rule, request, response, console.error)
    return url ? next() : sendText(response, 400, 'The URL is malformed')
  }
}
