import { posix } from 'node:path'
import { isFileId, portableId, relativePath } from '../../base/files/paths.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import type { Config } from '../../config/config.ts'

const SOURCES_AT_ONCE = 16

/** A map as it is written beside `path`: its sources are relative to it, and name no place on this machine. */
export function portableMap({ outdir, root }: Config, path: string, map: SourceMap): SourceMap {
  const folder = posix.dirname(`${outdir}/${path}`)
  const folders = new Map<string, string>()
  const relativeSource = (source: string): string => {
    if (!isFileId(source)) return portableId(root, source)
    const slash = source.lastIndexOf('/')
    const parent = source.slice(0, slash) || '/'
    if (!folders.has(parent)) folders.set(parent, relativePath(folder, parent))
    return folders.get(parent) ? folders.get(parent) + source.slice(slash) : source.slice(slash + 1)
  }
  return { ...map, file: undefined, sources: map.sources.map(relativeSource) }
}

export function mapOpening(path: string): string {
  return `{"file":${JSON.stringify(posix.basename(path))}`
}

/** A map's JSON, written a few sources at a time so that no string of tens of megabytes is ever made. */
export function encodeMap(map: SourceMap, path: string): Buffer {
  const { sources, sourcesContent = [], names, mappings, ignoreList } = map
  const head = `${mapOpening(path)},${JSON.stringify({ version: 3, sources, names, ignoreList }).slice(1, -1)},"mappings":"`
  // Memory that is never written to costs nothing, so there is room for the worst case.
  const mostBytes = sourcesContent.reduce(
    (sum, text) => sum + 6 * (text?.length ?? 0) + 8,
    3 * head.length + mappings.length + 32,
  )
  const bytes = Buffer.allocUnsafe(mostBytes)
  let length = bytes.write(head)
  length += bytes.write(mappings, length, 'latin1')
  length += bytes.write('","sourcesContent":[', length)
  for (let at = 0; at < sourcesContent.length; at += SOURCES_AT_ONCE) {
    if (at > 0) length += bytes.write(',', length)
    length += bytes.write(JSON.stringify(sourcesContent.slice(at, at + SOURCES_AT_ONCE)).slice(1, -1), length)
  }
  return bytes.subarray(0, length + bytes.write(']}', length))
}

/** The comment that leads from a file to its map. */
export function mapComment({ sourcemap }: Config, path: string, json: Buffer, isStyle: boolean): string {
  if (sourcemap === 'hidden') return ''
  const url =
    sourcemap === 'inline'
      ? `data:application/json;charset=utf-8;base64,${json.toString('base64')}`
      : `${encodeURIComponent(posix.basename(path))}.map`
  return isStyle ? `/*# sourceMappingURL=${url} */\n` : `//# sourceMappingURL=${url}\n`
}
