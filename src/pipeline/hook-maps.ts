import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { absolutePath, isFileId, withoutQuery } from '../base/files/paths.ts'
import { composeMaps, identityMap } from '../base/sourcemap/compose.ts'
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import type { CodeResult } from './plugin.ts'
import type { Draft } from './state.ts'

type HookMap = NonNullable<CodeResult['map']>

/** The map of code that has no counterpart in `file`. */
export function emptyMap(file: string, text: string): SourceMap {
  return { version: 3, sources: [file], sourcesContent: [text], names: [], mappings: '' }
}

/** From the draft's code back to the user's files. Nothing while no position has moved. */
export function combinedMap({ maps }: Draft): SourceMap | undefined {
  return maps.length > 1 ? composeMaps(maps) : maps[0]
}

/** Sets the source's map. Composing one waits until it is read, which in dev and in a build without maps is seldom. */
export function attachMap({ source, maps }: Draft): void {
  if (maps.length < 2) return void (source.map = maps[0])
  const set = (value: SourceMap | undefined): SourceMap | undefined =>
    Object.defineProperty(source, 'map', { value, writable: true }).map
  Object.defineProperty(source, 'map', {
    enumerable: true,
    configurable: true,
    get: () => set(composeMaps(maps)),
    set,
  })
}

/** The map that a `load` hook gave, as plain data whose sources are absolute. */
export function loadedMap(given: HookMap, file: string, code: string): SourceMap {
  const map = parseMap(given)
  if (!map.sources?.length) return { ...emptyMap(file, code), mappings: map.mappings ?? '' }
  return {
    version: 3,
    sources: map.sources.map((source) => absoluteSource(source, map.sourceRoot, file)),
    sourcesContent: map.sourcesContent ?? undefined,
    names: map.names ?? [],
    mappings: map.mappings ?? '',
  }
}

/** The map for a hook that was given `before`. Its one source is `file`, whatever the hook called it. */
export function transformedMap(given: HookMap, file: string, before: string): SourceMap {
  const map = parseMap(given)
  if (map.sources && map.sources.length > 1) return loadedMap(map, file, before)
  return { ...emptyMap(file, before), names: map.names ?? [], mappings: map.mappings ?? '' }
}

/**
 * Stands in for the map that a hook did not give. Most such hooks change text within lines, or add
 * lines at the start or the end, so the lines that the two versions begin and end with are matched up.
 */
export function guessMap(file: string, before: string, after: string): SourceMap | undefined {
  if (after.startsWith(before)) return undefined
  const oldLines = before.split('\n')
  const newLines = after.split('\n')
  if (oldLines.length === newLines.length) return undefined
  const addedAbove = after.includes(before) ? after.slice(0, after.indexOf(before)).split('\n').length - 1 : 0
  if (addedAbove > 0) {
    const map = identityMap(file, before)
    return { ...map, mappings: ';'.repeat(addedAbove) + map.mappings }
  }
  const shorter = Math.min(oldLines.length, newLines.length)
  let head = 0
  while (head < shorter && oldLines[head] === newLines[head]) head++
  let tail = 0
  while (head + tail < shorter && oldLines.at(-tail - 1) === newLines.at(-tail - 1)) tail++
  const kept = oldLines.map((line, at) => (at < head || at >= oldLines.length - tail ? line : ''))
  const groups = identityMap(file, kept.join('\n')).mappings.split(';')
  const changed = Array.from({ length: newLines.length - head - tail }, () => '')
  const mappings = [...groups.slice(0, head), ...changed, ...groups.slice(oldLines.length - tail)].join(';')
  return { ...emptyMap(file, before), mappings }
}

function parseMap(given: HookMap): Partial<SourceMap> & { sourceRoot?: string } {
  const map = typeof given === 'string' ? JSON.parse(given) : given
  if (typeof map?.mappings !== 'string') throw new Error('It returned a map whose `mappings` is not a string')
  return map
}

function absoluteSource(source: string | null, sourceRoot: string | undefined, file: string): string {
  if (!source) return file
  if (source.startsWith('file://')) return absolutePath(fileURLToPath(source))
  if (!isFileId(file) || /^(\0|[a-z][\w+.-]+:)/i.test(source)) return source
  return absolutePath(dirname(withoutQuery(file)), sourceRoot ?? '', source)
}

/** All that `getCombinedSourcemap` is made from, without the work of making it. */
export function describeMap({ maps, file, source }: Draft): string {
  return JSON.stringify(
    maps.length > 0 ? maps : [file, source.original === source.code ? '' : source.original],
  )
}
