// Stylus finds files by itself, and has no hook for that. But every search goes through two functions that it exports,
// so these are replaced while it runs. Each place that is tried then becomes an input of the result.
import { isAbsolute, join } from 'node:path'
import { absolutePath, isFileId, toPosix } from '../../base/files/paths.ts'
import type { PluginContext } from '../../pipeline/plugin.ts'
import type { WatchedGlob } from '../../pipeline/source.ts'
import { applyAliases } from '../../resolve/aliases.ts'

/** Tries `path` as it is if it is absolute, and then in each folder from the last to the first. */
type Search<Found> = (path: string, folders: string[], ignored?: string) => Found | undefined

export interface Lookups {
  /** For imports, which may be globs. */
  find: Search<string[]>
  /** For `json()`, `use()`, images and a package's manifest. */
  lookup: Search<string>
}

const WILDCARD = /[*?[{]|[+@!]\(/
const DATA = /\.(?:json|png|jpe?g|gif|svg|webp|ttf|eot|woff2?)$/i

/** `render` must not wait, since the functions are shared by all who use Stylus in this process. */
export function withWatchedLookups(context: PluginContext, lookups: Lookups, render: () => string): string {
  const { find, lookup } = lookups
  let hasSearched = false

  function placesFor(path: string, folders: string[], ignored?: string): string[] {
    const inFolders = folders.map((folder) => join(folder, path)).filter((place) => place !== ignored)
    const aliased = applyAliases(context.config.aliases, toPosix(path))
    const places = [...(isAbsolute(path) ? [path] : []), ...inFolders.reverse()]
    return [...places, ...(isFileId(aliased) ? [aliased] : [])].map((place) => absolutePath(place))
  }

  function byPlace<Found>(tryPlace: (place: string) => Found | undefined): Search<Found> {
    return (path, folders, ignored) => {
      hasSearched = true
      for (const place of placesFor(path, folders, ignored)) {
        const found = tryPlace(place)
        if (found) return found
      }
      return undefined
    }
  }

  lookups.find = byPlace((place) => {
    if (WILDCARD.test(place)) context.addWatchGlob(globAround(place))
    else context.addWatchFile(place)
    const files = find(place, [])
    for (const file of files ?? []) context.addWatchFile(file)
    return files
  })
  lookups.lookup = byPlace((place) => {
    context.addWatchFile(place)
    const file = lookup(place, [])
    // Any other file may be a plugin for `use()`, which can read anything.
    if (file && !DATA.test(file)) context.uncacheable()
    return file
  })
  try {
    return render()
  } finally {
    Object.assign(lookups, { find, lookup })
    // Stylus always imports its own library, so this version finds files in another way.
    if (!hasSearched) context.uncacheable()
  }
}

/** Matches at least what `pattern` does in Stylus, whose globs are of another dialect. */
function globAround(pattern: string): WatchedGlob {
  const names = pattern.split('/')
  const first = names.findIndex((name) => WILDCARD.test(name))
  const rest = names.slice(first)
  const mayVaryInDepth = /\*\*|\{[^}]*\//.test(rest.join('/'))
  const folders = mayVaryInDepth ? '**/' : '*/'.repeat(rest.length - 1)
  const ending = /\.\w+$/.exec(pattern)?.[0] ?? ''
  return { base: `${names.slice(0, first).join('/')}/`, patterns: [`${folders}*${ending}`], contents: false }
}
