import type { Config } from '../config/config.ts'
import type { JsxOptions } from '../config/user-config.ts'

/** All of the config that compiling a script depends on. It crosses threads and is part of the cache's key. */
export interface ScriptOptions {
  target: string[]
  define: Record<string, string>
  dropConsole: boolean
  hasNodeGlobals: boolean
  jsx: JsxOptions
  production: boolean
  minifies: boolean
  /** Whether functions and classes must keep their `name`. */
  keepsNames: boolean
}

export function scriptOptionsOf(config: Config): ScriptOptions {
  const isBuild = config.command === 'build'
  const minifies = isBuild && config.minify
  const define: Record<string, string> = {}
  const env = new Map(Object.entries(config.env).map(([name, value]) => [name, JSON.stringify(value)]))
  for (const [key, text] of Object.entries(config.define)) {
    if (key.startsWith('import.meta.env.')) env.set(key.slice('import.meta.env.'.length), text)
    else define[key] = text
    if (key === 'process.env.NODE_ENV') define[`globalThis.${key}`] = define[`global.${key}`] = text
  }
  for (const [name, text] of env) define[`import.meta.env.${name}`] = text
  define['import.meta.env'] ??=
    `{ ${[...env].map(([name, text]) => `${JSON.stringify(name)}: ${text}`).join(', ')} }`
  if (isBuild) define['import.meta.hot'] ??= 'undefined'
  return {
    target: config.target,
    define,
    dropConsole: isBuild && config.dropConsole,
    hasNodeGlobals: config.platform.hasNodeGlobals,
    jsx: config.jsx,
    production: config.production,
    minifies,
    keepsNames: config.keepNames || !minifies,
  }
}

/** What bears on every module alike, as text. The rest is part of a module's own key, where the module may use it. */
export function commonPartOf(options: ScriptOptions): string {
  return JSON.stringify({ ...options, define: undefined, hasNodeGlobals: undefined })
}
