// The browser code of client/dev, with what it needs to know of this server.
import type { ClientSettings } from '../../client/dev/protocol.ts'
import type { Config } from '../config/config.ts'
import { shippedFiles } from '../files/shipped.ts'
import { ORIGIN_MARK } from './dev-module.ts'

export async function clientScript(
  { server: { prefix, origin } }: Config,
  directUrl?: string,
): Promise<string> {
  const settings: ClientSettings = { prefix, origin, directUrl, originMark: ORIGIN_MARK }
  return `const __VOLT_SETTINGS__ = ${JSON.stringify(settings)};\n${(await shippedFiles('dev'))['client.js']}`
}

/** It holds none of the app's code, so it is the one script that may run as a classic script. */
export async function classicWorkerScript(entryUrl: string): Promise<string> {
  const code = (await shippedFiles('dev'))['classic-worker.js']
  return `{ const __VOLT_ENTRY__ = ${JSON.stringify(entryUrl)};\n${code}}\n`
}

export async function reactPreambleScript(): Promise<string> {
  return (await shippedFiles('dev'))['react-preamble.js']
}
