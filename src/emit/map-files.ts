import { posix } from 'node:path'
import type { Config } from '../config/config.ts'
import { isFileId, portableId, relativePath } from '../files/paths.ts'
import type { SourceMap } from '../sourcemap/source-map.ts'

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

/** Adds `file` to a map's JSON, which was made before the name was known. */
export function withFileName(json: string, path: string): string {
  return `{"file":${JSON.stringify(posix.basename(path))},${json.slice(1)}`
}

/** The comment that leads from a file to its map. */
export function mapComment({ sourcemap }: Config, path: string, json: string, isStyle: boolean): string {
  if (sourcemap === 'hidden') return ''
  const url =
    sourcemap === 'inline'
      ? `data:application/json;charset=utf-8;base64,${Buffer.from(json).toString('base64')}`
      : `${encodeURIComponent(posix.basename(path))}.map`
  return isStyle ? `/*# sourceMappingURL=${url} */\n` : `//# sourceMappingURL=${url}\n`
}
