import { existsSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import type { Config, ProxyRule, ServerConfig } from '../../config/config.ts'
import { isHtml } from '../../config/entries.ts'
import type { ServerOptions as VoltServerOptions } from '../../config/user-config.ts'
import { absolutePath, isFileId, isInside } from '../../files/paths.ts'
import { definedOptions, isPlainObject, listOf } from '../merge-config.ts'
import type { Options, ProxyOptions, ServerOptions, ViteConfig } from '../vite-config.ts'

const ASSET_FOLDERS = ['images', 'img', 'icons', 'fonts']

/** `volt preview` takes from `server` what `preview` leaves unset, but for the port. */
export function serverOptionsOf(
  { server = {}, preview = {} }: ViteConfig,
  isPreview: boolean,
): ServerOptions {
  return isPreview ? { ...server, port: undefined, origin: undefined, ...definedOptions(preview) } : server
}

export function serverSettings(server: ServerOptions, base: string | undefined): VoltServerOptions {
  const { host, port, origin, watch } = server
  return definedOptions({
    host: host === true ? '0.0.0.0' : host || undefined,
    port: port === undefined ? undefined : Number(port),
    prefix: base === undefined ? undefined : new URL(base, 'http://localhost').pathname,
    // Laravel's plugin sets a placeholder that it means to replace later. Volt's URLs need no origin.
    origin: /__\w+__/.test(origin ?? '') ? undefined : origin || undefined,
    poll: watch?.usePolling ? (watch.interval ?? true) : undefined,
  })
}

/** Sets what a Volt config has no key for. */
export function applyServerOptions({ server, root, projectDir }: Config, options: ServerOptions): void {
  const { proxy = {}, headers = {}, allowedHosts, cors, fs, port, strictPort, open } = options
  server.portIsHint = port !== undefined && !strictPort
  server.open = open
  if (isPlainObject(options.https)) server.https = withCertificates(options.https, root)
  server.proxy.unshift(...Object.entries(proxy).map(([path, target]) => proxyRule(path, target)))
  for (const [name, value] of Object.entries(definedOptions(headers)))
    server.headers[name] = listOf(value).join(', ')
  server.allowedHosts = widen(server.allowedHosts, allowedHosts)
  server.allowedOrigins = widen(server.allowedOrigins, originsOf(cors))
  // Volt serves what the app imports wherever it lies. The whole project may be a backend, with its secrets.
  const folders = (fs?.allow ?? []).map((folder) => absolutePath(root, folder))
  server.allow.push(...folders.filter((folder) => !isInside(folder, projectDir)))
}

/** Vite serves any file under the root, so pages and templates name sources that no module imports. */
export function allowSourceFolders({ server, root, entries }: Config): void {
  const scripts = entries.filter(({ path }) => isFileId(path) && !isHtml(path) && isInside(root, path))
  const homes = scripts.map(({ path }) => posix.dirname(path)).filter((folder) => folder !== root)
  const beside = homes.flatMap((home) => ASSET_FOLDERS.map((name) => posix.join(home, '..', name)))
  const folders = new Set([`${root}/src`, ...homes, ...beside])
  server.allow.push(...[...folders].filter((folder) => existsSync(folder)))
}

/** Vite takes a file's path where Node takes its contents. */
function withCertificates(https: Options, root: string): ServerConfig['https'] {
  const read = (value: unknown): unknown =>
    typeof value === 'string' && existsSync(absolutePath(root, value))
      ? readFileSync(absolutePath(root, value))
      : value
  return {
    ...https,
    ...Object.fromEntries(['ca', 'cert', 'key', 'pfx'].map((name) => [name, read(https[name])])),
  }
}

function widen<Item>(present: Item[] | true, added: Item[] | true = []): Item[] | true {
  return present === true || added === true ? true : [...present, ...added]
}

function originsOf(cors: ServerOptions['cors']): ServerConfig['allowedOrigins'] {
  if (!cors) return []
  const origins = listOf(cors === true ? true : (cors.origin ?? true))
  if (origins.includes(true) || origins.includes('*')) return true
  return origins.filter((origin) => typeof origin === 'string' || origin instanceof RegExp)
}

function proxyRule(path: string, options: string | ProxyOptions): ProxyRule {
  const match = path[0] === '^' ? new RegExp(path) : path
  if (typeof options === 'string') return { match, target: options, changeOrigin: true }
  const { target, changeOrigin = false, secure, headers, rewrite } = options
  const isUrl = typeof target !== 'object' || target instanceof URL
  const url = isUrl
    ? String(target)
    : `${target.protocol ?? 'http:'}//${target.host}${target.port ? `:${target.port}` : ''}`
  return { match, target: url, changeOrigin, secure, headers, rewrite }
}
