import { existsSync } from 'node:fs'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { diagnosticsOf } from '../base/diagnostics/thrown.ts'
import { encodePath } from '../base/files/paths.ts'
import type { Config, ServerConfig } from '../config/config.ts'
import { realPathOf } from '../config/entries.ts'
import type { DevExtension, Middleware } from './dev-server.ts'
import { type AllowedFile, findFile, sendFile } from './http/allowed-files.ts'
import { createApp, type Handler, pluginMiddlewares } from './http/app.ts'
import { isRead, parseUrl, redirect, sendText, wantsPage } from './http/exchange.ts'
import { guard, refusalOf } from './http/guard.ts'
import { createHttpServer, listenOn, originOf, stopperOf } from './http/listening.ts'
import { backendOf, createForwarder, forward, refuseUpgrade, ruleFor, upgradeRuleFor } from './http/proxy.ts'
import { createLog } from './log.ts'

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
  function explain(error: unknown): string {
    const errors = diagnosticsOf(error)
    errors.forEach(report)
    return errors[0].message
  }
  const find = outputFinder(config.outdir, decodeURI(base))
  const serve = createApp(
    {
      guard: guard(settings),
      pluginsBefore: pluginMiddlewares(before, explain),
      proxyRules: forward(forwarder, ({ request }) => ruleFor(settings.proxy, request.url)),
      files: outputFiles(find),
      pluginsAfter: pluginMiddlewares(after, explain),
      backend: forward(forwarder, () => backendOf(settings.proxy)),
      fallback: fallback(settings, decodeURI(base), find),
    },
    explain,
  )
  const server = await createHttpServer(settings, (request, response) => serve({ request, response }))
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

type OutputFinder = (path: string) => AllowedFile | undefined

function outputFinder(outdir: string, base: string): OutputFinder {
  return (path) => {
    if (!path.startsWith(base)) return undefined
    const file = findFile(`${outdir}/${path.slice(base.length)}`, { folders: [realPathOf(outdir)] })
    return file === 'refused' ? undefined : file
  }
}

function outputFiles(find: OutputFinder): Handler {
  return ({ request, response }) => {
    const path = isRead(request) && parseUrl(request.url)?.path
    if (!path) return false
    const file = path.endsWith('/') ? find(`${path}index.html`) : (find(path) ?? find(`${path}.html`))
    if (file) sendFile(response, file)
    else if (find(`${path}/index.html`)) redirect(response, `${encodePath(path.replace(/^\/+/, '/'))}/`)
    else return false
    return true
  }
}

/** The page of a single-page app for each of its routes, and a 404 for the rest. */
function fallback({ appType }: ServerConfig, base: string, find: OutputFinder): Handler {
  return ({ request, response }) => {
    const path = parseUrl(request.url)?.path
    const isRoute = appType === 'spa' && isRead(request) && path?.startsWith(base) && wantsPage(request, path)
    const page = isRoute && find(`${base}index.html`)
    if (!path) sendText(response, 400, 'The URL is malformed')
    else if (path === '/' && base !== '/') redirect(response, encodePath(base))
    else if (page) sendFile(response, page)
    else sendText(response, 404, 'Not found')
    return true
  }
}
