import { existsSync, readFileSync } from 'node:fs'
import { absolutePath } from '../base/files/paths.ts'
import { idMatcher, loadGlobSupport } from '../base/patterns.ts'
import type { ProxyRule, ServerConfig } from './config.ts'
import { realPathOf } from './entries.ts'
import type { ServerOptions } from './user-config.ts'

export const DEV_PORT = 5173
const DEFAULT_POLL_INTERVAL = 100

export async function serverConfig(options: ServerOptions, projectDir: string): Promise<ServerConfig> {
  const { https, headers = {}, deny = [], ignore = [], strictPort } = options
  if (deny.length + ignore.length > 0) await loadGlobSupport()
  const folder = (path: string): string => realPathOf(absolutePath(projectDir, path))
  return {
    host: options.host === true ? '0.0.0.0' : options.host || 'localhost',
    port: options.port ?? (strictPort ? DEV_PORT : undefined),
    portIsHint: strictPort === false,
    https: https && withCertificates(https, projectDir),
    open: options.open,
    prefix: `/${options.prefix ?? ''}/`.replace(/\/+/g, '/'),
    origin: options.origin?.replace(/\/+$/, ''),
    watchDirs: (options.watchDirs ?? []).map(folder),
    reload: (options.reload ?? []).map((glob) =>
      glob[0] === '!' ? `!${absolutePath(projectDir, glob.slice(1))}` : absolutePath(projectDir, glob),
    ),
    proxy: proxyRules(options.proxy),
    allow: (options.allow ?? []).map(folder),
    allowedHosts: options.allowedHosts ?? [],
    allowedOrigins: options.allowedOrigins ?? [],
    headers: Object.fromEntries(
      Object.entries(headers).map(([name, value]) => [name, [value].flat().join(', ')]),
    ),
    cors: options.cors ?? true,
    appType: options.appType ?? 'spa',
    hotUpdates: options.hotUpdates ?? true,
    overlay: options.overlay ?? true,
    isDenied: deny.length > 0 ? deniedFiles(deny, projectDir) : undefined,
    isUnwatched: ignore.length > 0 ? ignoredFiles(ignore, projectDir) : undefined,
    hotFile: options.hotFile && absolutePath(projectDir, options.hotFile),
    poll: options.poll === true ? DEFAULT_POLL_INTERVAL : (options.poll ?? false),
  }
}

function proxyRules(proxy: ServerOptions['proxy'] = {}): ProxyRule[] {
  if (typeof proxy === 'string') return [{ target: proxy }]
  return Object.entries(proxy).map(([path, options]) => ({
    match: path[0] === '^' ? new RegExp(path) : path,
    // A server behind TLS is seldom the local backend, and answers only to its own name.
    ...(typeof options === 'string'
      ? { target: options, changeOrigin: /^(?:http|ws)s:/.test(options) }
      : options),
  }))
}

/** Node takes the contents of a key or a certificate, and a config may give its path. */
function withCertificates(https: NonNullable<ServerOptions['https']>, folder: string): ServerConfig['https'] {
  const read = <Value>(value: Value): Value | Buffer =>
    typeof value === 'string' && existsSync(absolutePath(folder, value))
      ? readFileSync(absolutePath(folder, value))
      : value
  return { ...https, ca: read(https.ca), cert: read(https.cert), key: read(https.key), pfx: read(https.pfx) }
}

/** A pattern with no slash names a file in any folder. */
function deniedFiles(patterns: string[], folder: string): ServerConfig['isDenied'] {
  const matches = idMatcher(
    patterns.map((glob) => (glob.includes('/') ? glob : `**/${glob}`).toLowerCase()),
    folder.toLowerCase(),
  )!
  return (file) => matches(file.toLowerCase())
}

/** A folder stands for all that is in it. */
function ignoredFiles(
  rules: NonNullable<ServerOptions['ignore']>,
  folder: string,
): ServerConfig['isUnwatched'] {
  const tests = rules.map((rule) => {
    if (typeof rule === 'function') return rule
    return typeof rule === 'string' ? idMatcher([rule, `${rule}/**`], folder)! : idMatcher(rule)!
  })
  return (file) => tests.some((test) => test(file))
}
