// Answers for paths that name a file: in `publicDir`, under `root`, or emitted by a plugin.
import { isHtml } from '../../base/files/paths.ts'
import { realPathOf } from '../../config/entries.ts'
import { isStylesheet } from '../../css/language.ts'
import { moduleFor } from '../../graph/graph.ts'
import type { DevModule } from '../dev-module.ts'
import { findEmittedAsset } from '../emitted-files.ts'
import type { Session } from '../session.ts'
import { findPublicFile, findSourceFile, findSpecialModule, findVirtualModule, isScript } from './access.ts'
import { contentTypeOf, findFile, sendFile } from './allowed-files.ts'
import type { Handler } from './app.ts'
import { sendContent } from './exchange.ts'
import { sendEntry, sendSheet } from './module-routes.ts'
import { type Exchange, forReads, type Outcome } from './session-url.ts'

function wantsScript({ request }: Exchange): boolean {
  return /^(script|worker|sharedworker)$/.test(request.headers['sec-fetch-dest'] ?? '')
}

async function sendModule(session: Session, exchange: Exchange, module: DevModule): Promise<Outcome> {
  const { response, path } = exchange
  if (isStylesheet(module.id) && !wantsScript(exchange)) await sendSheet(session, response, module, path)
  else await sendEntry(session, response, module)
  return 'answered'
}

/** Code names a public file as `BASE_URL + name`, which must work in dev as it does once built. */
function underBase({ config }: Session, { path, hasPrefix }: Exchange): string | undefined {
  const whole = hasPrefix ? config.server.prefix + path.slice(1) : path
  const base = String(config.env.BASE_URL)
  return config.base && whole.startsWith(base) ? whole.slice(base.length - 1) : undefined
}

function servePublicFile(session: Session, { response }: Exchange, path: string | undefined): Outcome {
  const file = path && findPublicFile(session, path)
  if (!file) return 'unknown'
  session.publicFiles.add(file.path)
  session.watcher.addFile(file.path)
  sendFile(response, file)
  return 'answered'
}

export function files(session: Session): Handler {
  return forReads(session, async (exchange) =>
    exchange.path.startsWith('/@volt/') ? 'unknown' : serveFile(session, exchange),
  )
}

async function serveFile(session: Session, exchange: Exchange): Promise<Outcome> {
  const { path, response, hasPrefix } = exchange
  if (!hasPrefix && !path.startsWith('/@'))
    return servePublicFile(session, exchange, underBase(session, exchange))
  const special = findSpecialModule(session, path)
  if (special) return sendModule(session, exchange, special)
  if (servePublicFile(session, exchange, path) === 'answered') return 'answered'

  const file = await findSourceFile(session, path)
  if (file === 'refused') return file
  if (!file) {
    const virtual =
      (path.startsWith('/@') || wantsScript(exchange)) && (await findVirtualModule(session, path))
    return virtual
      ? sendModule(session, exchange, virtual)
      : servePublicFile(session, exchange, underBase(session, exchange))
  }
  const known = session.graph.modules.get(file.path)
  const isEntry = known !== undefined && session.entries.has(known)
  // Pages come after the middlewares of plugins.
  if (isEntry && isHtml(file.path)) return 'unknown'
  if (isEntry || isScript(file.path) || isStylesheet(file.path) || wantsScript(exchange)) {
    return sendModule(session, exchange, moduleFor(session.graph, file.path))
  }
  sendFile(response, file)
  return 'answered'
}

/** `rest` is `/<ref>/<name>`. */
export function serveEmitted(session: Session, { response }: Exchange, rest: string): Outcome {
  const { source, originalFileName } = findEmittedAsset(session, rest) ?? {}
  if (source !== undefined) {
    sendContent(response, { type: contentTypeOf(rest), body: source })
    return 'answered'
  }
  const file = originalFileName && findFile(originalFileName, { folders: [realPathOf(originalFileName)] })
  if (typeof file !== 'object') return file || 'unknown'
  sendFile(response, file)
  return 'answered'
}
