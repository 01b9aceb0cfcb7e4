import { isDeepStrictEqual } from 'node:util'
import type { Alias, Aliases, Options, ViteConfig } from './vite-config.ts'

export function isPlainObject(value: unknown): value is Options {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null
}

/** The value at a dotted path, such as `build.terserOptions.compress`. */
export function optionAt(options: unknown, path: string): unknown {
  return path.split('.').reduce((value, key) => (value as Options | undefined)?.[key], options)
}

export function listOf<Item>(value: Item | Item[] | null | undefined): Item[] {
  return Array.isArray(value) ? value : value === undefined || value === null ? [] : [value]
}

/** Vite's merge: objects are joined key by key, lists are concatenated, and a later alias is tried first. */
export function mergeConfig(base: ViteConfig, additions: ViteConfig): ViteConfig {
  if (typeof base === 'function' || typeof additions === 'function') {
    throw new Error('mergeConfig takes objects. Call a config that is a function before merging it')
  }
  return merge(unifyBundlerOptions(base), unifyBundlerOptions(additions))
}

function merge(base: Options, additions: Options): Options {
  const merged = { ...base }
  for (const [key, added] of Object.entries(additions)) {
    const present = merged[key]
    if (added === undefined || added === null) continue
    if (present === undefined || present === null) merged[key] = added
    else if (key === 'define') merged[key] = mergeDefines(present as Options, added as Options)
    else if (key === 'alias') merged[key] = mergeAlias(present as Aliases, added as Aliases)
    else if (TRUE_MEANS_ALL.has(key) && (present === true || added === true)) merged[key] = true
    else if (Array.isArray(present) || Array.isArray(added) || key === 'assetsInclude') {
      merged[key] = [...listOf(present), ...listOf(added)]
    } else merged[key] = isPlainObject(present) && isPlainObject(added) ? merge(present, added) : added
  }
  return nameBothWays(merged)
}

/** `undefined` and `null` are values like any other here, but do not replace one that is set. */
function mergeDefines(base: Options, additions: Options): Options {
  return { ...additions, ...merge(base, additions) }
}

const TRUE_MEANS_ALL = new Set(['noExternal', 'allowedHosts'])

/** Vite 8 renamed `rollupOptions`, and plugins read and write either name. */
export function unifyBundlerOptions(config: ViteConfig): ViteConfig {
  const { rollupOptions, rolldownOptions, ...build } = config.build ?? {}
  const options = rolldownOptions ?? rollupOptions
  if (!options) return config
  const both = rollupOptions && rollupOptions !== options ? { ...rollupOptions, ...options } : options
  return { ...config, build: nameBothWays({ ...build, rolldownOptions: both }) }
}

/** The old name is not enumerable, so that a merge or a spread takes the options once. */
function nameBothWays(options: Options): Options {
  if (!options.rolldownOptions || Object.keys(options).includes('rollupOptions')) return options
  return Object.defineProperty(options, 'rollupOptions', {
    configurable: true,
    get: () => options.rolldownOptions,
    set(value) {
      options.rolldownOptions = value
    },
  })
}

export function mergeAlias(base?: Aliases, additions?: Aliases): Aliases | undefined {
  if (!base || !additions) return base ?? additions
  if (!Array.isArray(base) && !Array.isArray(additions)) return { ...base, ...additions }
  return [...aliasList(additions), ...aliasList(base)]
}

export function aliasList(aliases: Aliases = []): Alias[] {
  const list = Array.isArray(aliases)
    ? aliases
    : Object.entries(aliases).map(([find, replacement]) => ({ find, replacement }))
  return list.map((alias) => {
    const { find, replacement } = alias
    const areFolders = typeof find === 'string' && find.endsWith('/') && replacement.endsWith('/')
    return areFolders ? { ...alias, find: find.slice(0, -1), replacement: replacement.slice(0, -1) } : alias
  })
}

/** Unlike in a merge, a list that is given replaces the default. */
export function withDefaults<Given extends Options>(given: Given, defaults: Options): Given {
  const filled: Options = { ...defaults }
  for (const [key, value] of Object.entries(given)) {
    const usual = defaults[key]
    if (isPlainObject(value) && isPlainObject(usual)) filled[key] = withDefaults(value, usual)
    else if (value !== undefined || usual === undefined) filled[key] = value
  }
  return nameBothWays(filled) as Given
}

/** The options of `after` that are not as in `before`. */
export function changedOptions(before: Options, after: Options): Options {
  const changes: Options = {}
  for (const [key, value] of Object.entries(after)) {
    const old = before[key]
    if (key in before && isDeepStrictEqual(old, value)) continue
    const isGroup = isPlainObject(old) && isPlainObject(value) && key !== 'input'
    changes[key] = isGroup ? changedOptions(old, value) : value
  }
  return changes
}

export function definedOptions<Given extends object>(options: Given): Partial<Given> {
  const entries = Object.entries(options).filter(([, value]) => value !== undefined && value !== null)
  return Object.fromEntries(entries) as Partial<Given>
}
