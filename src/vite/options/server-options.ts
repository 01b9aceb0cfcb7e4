import { existsSync } from 'node:fs'
import { isIPv6 } from 'node:net'
import { posix } from 'node:path'
import { absolutePath, isFileId, isHtml, isInside } from '../../base/files/paths.ts'
import { isPlaceholderOrigin } from '../../base/known-packages.ts'
import type { Config, ServerConfig } from '../../config/config.ts'
import type { ServerOptions as VoltServerOptions } from '../../config/user-config.ts'
import type { ForwardingRule } from '../../dev/http/proxy.ts'
import { definedOptions, isPlainObject, listOf, optionAt } from '../merge-config.ts'
import type { Options, ProxyOptions, ServerOptions, ViteConfig } from '../vite-config.ts'

const ASSET_FOLDERS = ['images', 'img', 'icons', 'fonts']
export const DENIED = ['.env', '.env.*', '*.{crt,pem}', '**/.git/**']

/** `volt preview` takes from `server` what `preview` leaves unset, but for the port. */
export function serverOptionsOf(
  { server = {}, preview = {} }: ViteConfig,
  isPreview: boolean,
): ServerOptions {
  return isPreview ? { ...server, port: undefined, origin: undefined, ...definedOptions(preview) } : server
}

/** The server's options, on top of `user`. */
export function serverSettings(
  vite: ViteConfig,
  isPreview: boolean,
  user: VoltServerOptions,
  root: string,
): VoltServerOptions {
  const options = serverOptionsOf(vite, isPreview)
  const { host, port, strictPort, origin, open, https, cors, fs, watch, hmr } = options
  const settings: VoltServerOptions = {
    host: host === true ? '0.0.0.0' : host || undefined,
    port: port === undefined ? undefined : Number(port),
    strictPort: port === undefined ? strictPort || undefined : Boolean(strictPort),
    prefix: vite.base === undefined ? undefined : new URL(vite.base, 'http://localhost').pathname,
    origin: origin && !isPlaceholderOrigin(origin) ? origin : undefined,
    open,
    https: isPlainObject(https) ? withCertificatePaths(https, root) : undefined,
    headers: { ...user.headers, ...headersOf(options) },
    allowedHosts: widen(
      user.allowedHosts,
      options.allowedHosts === true || listOf(options.allowedHosts).filter(Boolean),
    ),
    allowedOrigins: widen(user.allowedOrigins, originsOf(cors)),
    cors: cors === false ? false : undefined,
    deny: [...(user.deny ?? []), ...(fs?.deny ?? [])],
    ignore: [...(user.ignore ?? []), ...ignoredOf(watch)],
    poll: watch?.usePolling ? (watch.interval ?? true) : undefined,
    appType: vite.appType as VoltServerOptions['appType'],
    hotUpdates: hmr === false || options.ws === false ? false : undefined,
    overlay: optionAt(hmr, 'overlay') === false ? false : undefined,
  }
  return { ...user, ...definedOptions(settings) }
}

export function refineServer(config: Config, vite: ViteConfig, isPreview: boolean): ServerConfig {
  const { server, root, projectDir } = config
  const { proxy = {}, fs } = serverOptionsOf(vite, isPreview)
  const external = vite.build?.rolldownOptions?.external
  // Volt serves what the app imports wherever it lies. The whole project may be a backend, with its secrets.
  const folders = (fs?.allow ?? []).map((folder) => absolutePath(root, folder))
  return {
    ...server,
    proxy: [...Object.entries(proxy).map(([path, target]) => proxyRule(path, target)), ...server.proxy],
    allow: [...server.allow, ...folders.filter((folder) => !isInside(folder, projectDir))],
    isLeftToBrowser: (specifier, importer) =>
      typeof external === 'function'
        ? Boolean(external(specifier, importer, false))
        : listOf(external).some((one) =>
            typeof one === 'string' ? one === specifier : specifier.search(one) !== -1,
          ),
  }
}

/** As in Chokidar: a glob, a path, a regular expression or a function. Null watches nothing. */
function ignoredOf(watch: ServerOptions['watch']): NonNullable<VoltServerOptions['ignore']> {
  if (watch === null) return [() => true]
  return listOf(optionAt(watch, 'ignored')).filter(
    (rule) =>
      typeof rule === 'function' ||
      rule instanceof RegExp ||
      (typeof rule === 'string' && /^[^!]/.test(rule)),
  ) as string[]
}

function headersOf({ headers = {}, cors }: ServerOptions): Record<string, string> {
  const exposed = listOf(optionAt(cors, 'exposedHeaders'))
  return {
    ...Object.fromEntries(
      Object.entries(definedOptions(headers)).map(([name, value]) => [name, listOf(value).join(', ')]),
    ),
    ...(Boolean(optionAt(cors, 'credentials')) && { 'access-control-allow-credentials': 'true' }),
    ...(exposed.length > 0 && { 'access-control-expose-headers': exposed.join(',') }),
  }
}

/** Vite serves any file under the root, so pages and templates name sources that no module imports. */
export function sourceFoldersOf({ root, entries }: Config): string[] {
  const scripts = entries.filter(({ path }) => isFileId(path) && !isHtml(path) && isInside(root, path))
  const entryFolders = scripts.map(({ path }) => posix.dirname(path)).filter((folder) => folder !== root)
  const beside = entryFolders.flatMap((folder) => ASSET_FOLDERS.map((name) => posix.join(folder, '..', name)))
  const folders = new Set([`${root}/src`, ...entryFolders, ...beside])
  return [...folders].filter((folder) => existsSync(folder))
}

/** Their paths start from the root, and Volt's from the project folder. */
function withCertificatePaths(https: Options, root: string): Options {
  const locate = (value: unknown): unknown =>
    typeof value === 'string' && existsSync(absolutePath(root, value)) ? absolutePath(root, value) : value
  return {
    ...https,
    ...Object.fromEntries(['ca', 'cert', 'key', 'pfx'].map((name) => [name, locate(https[name])])),
  }
}

function widen<Item>(present: Item[] | true = [], added: Item[] | true = []): Item[] | true {
  return present === true || added === true ? true : [...present, ...added]
}

function originsOf(cors: ServerOptions['cors']): ServerConfig['allowedOrigins'] {
  if (!cors) return []
  const origins = listOf(cors === true ? true : (cors.origin ?? true))
  if (origins.includes(true) || origins.includes('*')) return true
  return origins.filter(
    (origin) => (typeof origin === 'string' && origin) || origin instanceof RegExp,
  ) as string[]
}

/** Unlike Volt's own rules, Vite's add no `X-Forwarded-*` headers unless `xfwd` asks for them. */
function proxyRule(path: string, given: string | ProxyOptions): ForwardingRule {
  const options: ProxyOptions = typeof given === 'object' ? given : { target: given, changeOrigin: true }
  const match = path[0] === '^' ? new RegExp(path) : path
  const { target } = options
  if (typeof target !== 'object' || target instanceof URL) {
    return { xfwd: false, ...options, match, target: String(target) }
  }
  // The rest is a client certificate or a socket's path.
  const {
    protocol = 'http:',
    hostname,
    host = hostname ?? 'localhost',
    port,
    path: start = '',
    ...ssl
  } = target as Options
  const url = `${String(protocol).replace(/:?$/, ':')}//${isIPv6(String(host)) ? `[${host}]` : host}${port ? `:${port}` : ''}${start}`
  return { xfwd: false, ssl, ...options, match, target: url }
}
