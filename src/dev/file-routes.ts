// Answers for paths that name a file: in `publicDir`, under `root`, or emitted by a plugin.
import { realPathOf } from '../config/entries.ts'
import { isStylesheet } from '../css/language.ts'
import { isHtml } from '../files/paths.ts'
import { moduleFor } from '../graph/graph.ts'
import { findPublicFile, findSourceFile, findSpecialModule, findVirtualModule, isScript } from './access.ts'
import type { DevModule } from './dev-module.ts'
import { findEmittedAsset } from './emitted-files.ts'
import { sendContent } from './exchange.ts'
import { contentTypeOf, findFile, sendFile } from './files.ts'
import { sendEntry, sendSheet } from './module-routes.ts'
import type { Exchange, Outcome } from './routes.ts'
import type { Site } from './site.ts'

function wantsScript({ request }: Exchange): boolean {
  return /^(script|worker|sharedworker)$/.test(request.headers['sec-fetch-dest'] ?? '')
}

async function sendModule(site: Site, exchange: Exchange, module: DevModule): Promise<Outcome> {
  const { response, path } = exchange
  if (isStylesheet(module.id) && !wantsScript(exchange)) await sendSheet(site, response, module, path)
  else await sendEntry(site, response, module)
  return 'answered'
}

/** Code names a public file as `BASE_URL + name`, which must work in dev as it does once built. */
function underBase({ config }: Site, { path, hasPrefix }: Exchange): string | undefined {
  const whole = hasPrefix ? config.server.prefix + path.slice(1) : path
  const base = String(config.env.BASE_URL)
  return config.base && whole.startsWith(base) ? whole.slice(base.length - 1) : undefined
}

function servePublicFile(site: Site, { response }: Exchange, path: string | undefined): Outcome {
  const file = path && findPublicFile(site, path)
  if (!file) return 'unknown'
  site.publicFiles.add(file.path)
  site.watcher.addFile(file.path)
  sendFile(response, file)
  return 'answered'
}

export async function serveFile(site: Site, exchange: Exchange): Promise<Outcome> {
  const { path, response, hasPrefix } = exchange
  if (!hasPrefix && !path.startsWith('/@')) return servePublicFile(site, exchange, underBase(site, exchange))
  const special = findSpecialModule(site, path)
  if (special) return sendModule(site, exchange, special)
  if (servePublicFile(site, exchange, path) === 'answered') return 'answered'

  const file = await findSourceFile(site, path)
  if (file === 'refused') return file
  if (!file) {
    const virtual = (path.startsWith('/@') || wantsScript(exchange)) && (await findVirtualModule(site, path))
    return virtual
      ? sendModule(site, exchange, virtual)
      : servePublicFile(site, exchange, underBase(site, exchange))
  }
  const known = site.graph.modules.get(file.path)
  const isEntry = known !== undefined && site.entries.has(known)
  // Pages come after the middlewares of plugins.
  if (isEntry && isHtml(file.path)) return 'unknown'
  if (isEntry || isScript(file.path) || isStylesheet(file.path) || wantsScript(exchange)) {
    return sendModule(site, exchange, moduleFor(site.graph, file.path))
  }
  sendFile(response, file)
  return 'answered'
}

/** `rest` is `/<ref>/<name>`. */
export function serveEmitted(site: Site, { response }: Exchange, rest: string): Outcome {
  const { source, originalFileName } = findEmittedAsset(site, rest) ?? {}
  if (source !== undefined) {
    sendContent(response, { type: contentTypeOf(rest), body: source })
    return 'answered'
  }
  const file = originalFileName && findFile(originalFileName, { folders: [realPathOf(originalFileName)] })
  if (typeof file !== 'object') return file || 'unknown'
  sendFile(response, file)
  return 'answered'
}
