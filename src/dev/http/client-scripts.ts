// The browser code of client/dev, with what it needs to know of this server.
import type { IncomingMessage } from 'node:http'
import type { ClientSettings } from '../../../client/dev/protocol.ts'
import { encodePath } from '../../base/files/paths.ts'
import { shippedFiles } from '../../base/shipped.ts'
import type { Config } from '../../config/config.ts'
import { type DevModule, ORIGIN_MARK } from '../dev-module.ts'
import { protocolOf } from './exchange.ts'

export async function clientScript(
  { server: { prefix, origin, overlay } }: Config,
  directUrl?: string,
  omitsOwnOrigin?: boolean,
): Promise<string> {
  const settings: ClientSettings = {
    prefix,
    origin,
    directUrl,
    omitsOwnOrigin,
    overlay,
    originMark: ORIGIN_MARK,
  }
  return `const __VOLT_SETTINGS__ = ${JSON.stringify(settings)};\n${(await shippedFiles('dev'))['client.js']}`
}

export function clientAlias({ server }: Config): string {
  return `export * from ${JSON.stringify(`${server.prefix}@volt/client`)};\n`
}

/** It holds none of the app's code, so it is the one script that may run as a classic script. */
export async function classicWorkerScript(
  { server }: Config,
  request: IncomingMessage,
  { path }: DevModule,
): Promise<string> {
  // A script from another origin cannot resolve a relative URL.
  const origin = server.origin ?? `${protocolOf(request)}://${request.headers.host}`
  const entryUrl = `${origin}${server.prefix}@volt/entry${encodePath(path)}`
  const code = (await shippedFiles('dev'))['classic-worker.js']
  return `{ const __VOLT_ENTRY__ = ${JSON.stringify(entryUrl)};\n${code}}\n`
}

export async function reactPreambleScript(): Promise<string> {
  return (await shippedFiles('dev'))['react-preamble.js']
}
