// `/@volt/worker/…`: a script that may be started in any way. What it can do depends on where it runs, which
// the request tells.
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { ClientSettings, Delivery } from '../../../client/dev/protocol.ts'
import { encodePath } from '../../base/files/paths.ts'
import { shippedFiles } from '../../base/shipped.ts'
import { prepare } from '../compiling.ts'
import { closureOf, type DevModule, hasTopLevelAwait, ORIGIN_MARK } from '../dev-module.ts'
import { problemsOf } from '../log.ts'
import { expressionOf } from '../packs/packs.ts'
import type { Session } from '../session.ts'
import { classicWorkerScript } from './client-scripts.ts'
import { SCRIPT_TYPE, sendContent } from './exchange.ts'

export async function sendWorker(
  session: Session,
  request: IncomingMessage,
  response: ServerResponse,
  module: DevModule,
): Promise<void> {
  const { config } = session
  const send = (body: string): void => sendContent(response, { type: SCRIPT_TYPE, body })
  // A worklet is always a module, and has no `import()`.
  if (request.headers['sec-fetch-dest']?.endsWith('worklet'))
    return send(`import ${JSON.stringify(`${config.server.prefix}@volt/entry${encodePath(module.path)}`)};\n`)
  if (request.headers['service-worker'] !== 'script')
    return send(await classicWorkerScript(config, request, module))

  // Its URL is Volt's choice, and must not narrow the scope that it may ask for.
  response.setHeader('service-worker-allowed', '/')
  send(await serviceWorkerScript(session, module))
}

/**
 * A service worker has no `import()` and must add its listeners at once, so its script holds everything.
 * Only a page of this origin can register it, so no other site can run the app's code as a classic script.
 */
async function serviceWorkerScript(session: Session, module: DevModule): Promise<string> {
  const errors = await prepare(session, module, true)
  const closure = errors.length > 0 ? [] : closureOf([module])
  const packs = session.packs.cover(
    closure.flatMap(({ factory }) => factory ?? []),
    [],
  )
  const delivery: Omit<Delivery, 'packs'> = {
    id: module.path,
    session: session.id,
    revision: session.revision,
    isAsync: hasTopLevelAwait(closure),
    externals: [],
    values: [],
    errors: problemsOf(errors, session.config.projectDir),
  }
  const { prefix, origin } = session.config.server
  const settings: ClientSettings = { prefix, origin, originMark: ORIGIN_MARK }
  const client = `const __VOLT_SETTINGS__ = ${JSON.stringify(settings)};\n${(await shippedFiles('dev'))['classic-client.js']}`
  const start = `client.start({ ...${JSON.stringify(delivery)}, packs: [${packs.map(expressionOf).join(', ')}] });`
  return `(function () {\n"use strict";\n${client}\n${start}\n})();\n`
}
