import { existsSync, readFileSync } from 'node:fs'
import { isIPv6 } from 'node:net'
import { posix } from 'node:path'
import type { Config, ServerConfig } from '../../config/config.ts'
import type { ServerOptions as VoltServerOptions } from '../../config/user-config.ts'
import type { ForwardingRule } from '../../dev/proxy.ts'
import { absolutePath, isFileId, isHtml, isInside, toPosix } from '../../files/paths.ts'
import { idMatcher } from '../../pipeline/filters.ts'
import { definedOptions, isPlainObject, listOf, optionAt } from '../merge-config.ts'
import type { Options, ProxyOptions, ServerOptions, ViteConfig } from '../vite-config.ts'

const ASSET_FOLDERS = ['images', 'img', 'icons', 'fonts']
const DENIED = ['.env', '.env.*', '*.{crt,pem}', '**/.git/**']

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
export function applyServerOptions(config: Config, options: ServerOptions): void {
  const { server, root, projectDir } = config
  const { proxy = {}, headers = {}, allowedHosts, cors, fs, port, strictPort, open } = options
  server.portIsHint = port !== undefined && !strictPort
  server.open = open
  if (isPlainObject(options.https)) server.https = withCertificates(options.https, root)
  server.proxy.unshift(...Object.entries(proxy).map(([path, target]) => proxyRule(path, target)))
  for (const [name, value] of Object.entries(definedOptions(headers)))
    server.headers[name] = listOf(value).join(', ')
  server.allowedHosts = widen(server.allowedHosts, allowedHosts)
  server.allowedOrigins = widen(server.allowedOrigins, originsOf(cors))
  applyCors(server, cors)
  server.hotUpdates = options.hmr !== false && options.ws !== false
  server.overlay = optionAt(options, 'hmr.overlay') !== false
  server.isUnwatched = unwatchedFiles(options.watch)
  if (fs?.deny?.length) server.isDenied = deniedFiles(fs.deny)
  else if (config.isViteProject) server.isDenied = deniedFiles(DENIED)
  // Volt serves what the app imports wherever it lies. The whole project may be a backend, with its secrets.
  const folders = (fs?.allow ?? []).map((folder) => absolutePath(root, folder))
  server.allow.push(...folders.filter((folder) => !isInside(folder, projectDir)))
}

/** Sets what bears on the servers and is not among their options. */
export function applyServingOptions({ server }: Config, { appType, build }: ViteConfig): void {
  server.appType = appType as ServerConfig['appType']
  const external = build?.rolldownOptions?.external
  server.isLeftToBrowser = (specifier, importer) =>
    typeof external === 'function'
      ? Boolean(external(specifier, importer, false))
      : listOf(external).some((one) =>
          typeof one === 'string' ? one === specifier : specifier.search(one) !== -1,
        )
}

/** A pattern with no slash names a file in any folder. */
function deniedFiles(patterns: string[]): ServerConfig['isDenied'] {
  const matches = idMatcher(patterns.map((glob) => (glob.includes('/') ? glob : `**/${glob}`).toLowerCase()))!
  return (file) => matches(file.toLowerCase())
}

/** As in Chokidar: a glob, a path, a regular expression or a function. A folder stands for all in it. */
function unwatchedFiles(watch: ServerOptions['watch']): ServerConfig['isUnwatched'] {
  if (watch === null) return () => true
  const tests = listOf(optionAt(watch, 'ignored')).flatMap((rule): ((file: string) => unknown)[] => {
    if (typeof rule === 'function') return [(file) => rule(file)]
    if (rule instanceof RegExp) return [idMatcher(rule)!]
    return typeof rule === 'string' && rule[0] !== '!'
      ? [idMatcher([rule, `${rule}/**`], toPosix(process.cwd()))!]
      : []
  })
  return tests.length > 0 ? (file) => tests.some((test) => test(file)) : undefined
}

function applyCors(server: ServerConfig, cors: ServerOptions['cors']): void {
  server.cors = cors !== false
  if (optionAt(cors, 'credentials')) server.headers['access-control-allow-credentials'] = 'true'
  const exposed = listOf(optionAt(cors, 'exposedHeaders'))
  if (exposed.length > 0) server.headers['access-control-expose-headers'] = exposed.join(',')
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
