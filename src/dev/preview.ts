import { existsSync } from 'node:fs'

import type { Config, ServerConfig } from '../config/config.ts'
import { realPathOf } from '../config/entries.ts'
import { fail } from '../diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../diagnostics/thrown.ts'
import { encodePath } from '../html/tags.ts'
import type { DevExtension, Middleware } from './dev-server.ts'
import { isRead, parseUrl, redirect, runMiddlewares, sendText, wantsPage } from './exchange.ts'
import { type AllowedFile, findFile, sendFile } from './files.ts'
import { guard, refusalOf } from './guards.ts'
import { createHttpServer, listenOn, originOf, stopperOf } from './listening.ts'
import { createLog } from './log.ts'
import {
  backendOf,
  createForwarder,
  type Forwarder,
  refuseUpgrade,
  ruleFor,
  upgradeRuleFor,
} from './proxy.ts'

export interface PreviewServer {
  url: string
  close(): Promise<void>
}

const FIRST_PORT = 4173

/** Serves `outdir` as a static host would. Unless a port is given, it takes 4173 or the next that is free. */
export async function startPreview(
  config: Config,
  {
    host = config.server.host,
    port,
    portIsHint,
  }: Partial<Pick<ServerConfig, 'host' | 'port' | 'portIsHint'>> = {},
): Promise<PreviewServer> {
  if (!existsSync(config.outdir)) {
    fail('no-build', 'There is no build to preview', {
      file: config.outdir,
      notes: ['Run `volt build` first.'],
    })
  }
  const settings = { ...config.server, host }
  const base = new URL(config.base ?? '/', 'http://localhost').pathname
  const before: Middleware[] = []
  const after: Middleware[] = []
  const { report } = createLog(false)
  const forwarder = createForwarder(report)
  const [files, fallbacks] = serveOutput(config, decodeURI(base), forwarder)
  const server = await createHttpServer(settings, (request, response) => {
    runMiddlewares([guard(settings), ...before, files, ...after, fallbacks], request, response, (error) => {
      if (!error) return sendText(response, 404, 'Not found')
      const errors = diagnosticsOf(error)
      errors.forEach(report)
      if (!response.writableEnded) sendText(response, 500, errors[0].message)
    })
  })
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy())
    const refusal = refusalOf(settings, request)
    const rule = upgradeRuleFor(settings.proxy, request.url)
    // A plugin may listen for sockets of its own.
    if (!rule && server.listenerCount('upgrade') > 1) return
    if (refusal || !rule) refuseUpgrade(socket, refusal ? '403 Forbidden' : '404 Not Found', refusal)
    else void forwarder.upgrade(rule, request, socket, head)
  })
  const url = (): string | undefined => originOf(server, host)?.concat(base)
  for (const plugin of config.plugins as DevExtension[])
    await plugin.configurePreview?.({ config, httpServer: server, before, after, url, report })
  const close = stopperOf(server)
  await listenOn(server, { host, port: portIsHint ? undefined : port, firstPort: port ?? FIRST_PORT })
  return { url: url()!, close }
}

/** One middleware for the files that exist, and one for all the rest. */
function serveOutput(
  { outdir, server }: Config,
  base: string,
  forwarder: Forwarder,
): [Middleware, Middleware] {
  const { proxy } = server
  const backend = backendOf(proxy)

  function find(path: string): AllowedFile | undefined {
    if (!path.startsWith(base)) return undefined
    const file = findFile(`${outdir}/${path.slice(base.length)}`, { folders: [realPathOf(outdir)] })
    return file === 'refused' ? undefined : file
  }

  const files: Middleware = async (request, response, next) => {
    const rule = ruleFor(proxy, request.url)
    if (rule && (await forwarder.request(rule, request, response))) return
    const path = isRead(request) && parseUrl(request.url)?.path
    if (!path) return next()
    const file = path.endsWith('/') ? find(`${path}index.html`) : (find(path) ?? find(`${path}.html`))
    if (file) sendFile(response, file)
    else if (find(`${path}/index.html`)) redirect(response, `${encodePath(path.replace(/^\/+/, '/'))}/`)
    else next()
  }

  const fallbacks: Middleware = (request, response, next) => {
    if (backend) return forwarder.request(backend, request, response)
    const path = parseUrl(request.url)?.path
    if (!path) return sendText(response, 400, 'The URL is malformed')
    if (path === '/' && base !== '/') return redirect(response, encodePath(base))
    const isRoute =
      (server.appType ?? 'spa') === 'spa' &&
      isRead(request) &&
      path.startsWith(base) &&
      wantsPage(request, path)
    const page = isRoute && find(`${base}index.html`)
    return page ? sendFile(response, page) : next()
  }
  return [files, fallbacks]
}
