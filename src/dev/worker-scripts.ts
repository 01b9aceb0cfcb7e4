// `/@volt/worker/…`: a script that may be started in any way. What it can do depends on where it runs, which
// the request tells.
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { ClientSettings, Delivery } from '../../client/dev/protocol.ts'
import { shippedFiles } from '../files/shipped.ts'
import { encodePath } from '../html/tags.ts'
import { classicWorkerScript } from './client-scripts.ts'
import { prepare } from './compiling.ts'
import { closureOf, type DevModule, hasTopLevelAwait, ORIGIN_MARK } from './dev-module.ts'
import { SCRIPT_TYPE, sendContent } from './exchange.ts'
import { problemsOf } from './log.ts'
import { expressionOf } from './packs.ts'
import type { Site } from './site.ts'

export async function sendWorker(
  site: Site,
  request: IncomingMessage,
  response: ServerResponse,
  module: DevModule,
): Promise<void> {
  const { config } = site
  const send = (body: string): void => sendContent(response, { type: SCRIPT_TYPE, body })
  // A worklet is always a module, and has no `import()`.
  if (request.headers['sec-fetch-dest']?.endsWith('worklet'))
    return send(`import ${JSON.stringify(`${config.server.prefix}@volt/entry${encodePath(module.path)}`)};\n`)
  if (request.headers['service-worker'] !== 'script')
    return send(await classicWorkerScript(config, request, module))

  // Its URL is Volt's choice, and must not narrow the scope that it may ask for.
  response.setHeader('service-worker-allowed', '/')
  send(await serviceWorkerScript(site, module))
}

/**
 * A service worker has no `import()` and must add its listeners at once, so its script holds everything.
 * Only a page of this origin can register it, so no other site can run the app's code as a classic script.
 */
async function serviceWorkerScript(site: Site, module: DevModule): Promise<string> {
  const errors = await prepare(site, module, true)
  const closure = errors.length > 0 ? [] : closureOf([module])
  const packs = site.packs.cover(
    closure.flatMap(({ factory }) => factory ?? []),
    [],
  )
  const delivery: Omit<Delivery, 'packs'> = {
    id: module.path,
    session: site.session,
    revision: site.revision,
    isAsync: hasTopLevelAwait(closure),
    externals: [],
    values: [],
    errors: problemsOf(errors, site.config.projectDir),
  }
  const { prefix, origin } = site.config.server
  const settings: ClientSettings = { prefix, origin, originMark: ORIGIN_MARK }
  const client = `const __VOLT_SETTINGS__ = ${JSON.stringify(settings)};\n${(await shippedFiles('dev'))['classic-client.js']}`
  const start = `client.start({ ...${JSON.stringify(delivery)}, packs: [${packs.map(expressionOf).join(', ')}] });`
  return `(function () {\n"use strict";\n${client}\n${start}\n})();\n`
}
