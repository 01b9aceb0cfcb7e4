import { absolutePath } from '../files/paths.ts'
import type { ProxyRule, ServerConfig } from './config.ts'
import { realPathOf } from './entries.ts'
import type { ServerOptions } from './user-config.ts'

const DEFAULT_POLL_INTERVAL = 100

export function serverConfig(options: ServerOptions, projectDir: string): ServerConfig {
  const folder = (path: string): string => realPathOf(absolutePath(projectDir, path))
  return {
    host: options.host === true ? '0.0.0.0' : options.host || 'localhost',
    port: options.port,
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
    headers: {},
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
