import { posix } from 'node:path'
import type { CssConfig } from '../../config/config.ts'
import { hashOf } from '../../files/hash.ts'
import { withoutQuery } from '../../files/paths.ts'

type Convention = CssConfig['modules']['localsConvention']

const DEFAULT_PATTERN = '[local]_[hash:6]'
const PLACEHOLDER = /\[(?:(local|name|folder|path|ext)|(?:\w+:)?(?:content)?hash(?::[a-z]\w*)?(?::(\d+))?)\]/g

/** A name from a pattern such as `[name]__[local]___[hash:base64:5]`. `key` is the module's portable id. */
export function patternName(local: string, key: string, pattern = DEFAULT_PATTERN): string {
  const { dir, name, ext } = posix.parse(withoutQuery(key))
  const parts: Record<string, string> = {
    name,
    folder: posix.basename(dir),
    path: dir && `${dir}/`,
    ext: ext.slice(1),
  }
  const scoped = pattern.replace(PLACEHOLDER, (_, part?: string, length = '8') => {
    if (part === 'local') return local
    if (part) return parts[part].replace(/[^\w\u00a0-\uffff-]/g, '-')
    return BigInt(`0x${hashOf(key, local)}`)
      .toString(36)
      .slice(-length)
  })
  return scoped.replace(/^(?=-?\d|--)/, '_')
}

/** The keys under which a local name is exported. */
export function exportKeys(name: string, convention: Convention): string[] {
  if (!convention) return [name]
  const separators = convention.startsWith('dashes') ? /-+(\w)/g : /(?<=[^_-])[_-]+([^_-])/g
  const converted = name.replace(separators, (_, char: string) => char.toUpperCase())
  return convention.endsWith('Only') ? [converted] : [...new Set([name, converted])]
}
