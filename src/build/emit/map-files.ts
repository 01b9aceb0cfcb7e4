// The source map that is written beside a file. It is put together from those of the file's sections,
// each of which is prepared once for as long as it stays the same.
import { posix } from 'node:path'
import { isFileId, portableId, relativePath } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import { concatenateMaps, type MappedLines } from '../../base/sourcemap/concatenate.ts'
import { endOfMappings } from '../../base/sourcemap/mappings.ts'
import { followShippedMaps } from '../../base/sourcemap/shipped-maps.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import type { Config } from '../../config/config.ts'
import { type Memory, remember } from '../remember.ts'

export interface MapFile {
  map: SourceMap
  /** Of all but the file's name. */
  digest: string
  /** Packages' own maps and sources that went into it. */
  inputs: string[]
  encode(path: string): Buffer
}

interface Part extends MappedLines {
  /** Its `sourcesContent`, as runs of JSON strings. */
  contents?: Buffer[]
  digest?: string
  inputs?: string[]
}

const SOURCES_AT_ONCE = 16

const parts: Memory = new WeakMap()

/** Makes the sources relative to a folder, so that they name no place on this machine. */
function portableMap(root: string, folder: string, map: SourceMap): SourceMap {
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

/** A few at a time, so that no string of tens of megabytes is ever made. */
function encodeContents(texts: (string | null)[]): Buffer[] {
  const runs: Buffer[] = []
  for (let at = 0; at < texts.length; at += SOURCES_AT_ONCE)
    runs.push(Buffer.from(JSON.stringify(texts.slice(at, at + SOURCES_AT_ONCE))).subarray(1, -1))
  return runs
}

function preparePart(root: string, folder: string, { code, map: own, end }: MappedLines): Part {
  if (!own?.mappings) return { code }
  const inputs: string[] = []
  const followed = followShippedMaps(own, (file) => inputs.push(file))
  const map = portableMap(root, folder, followed)
  map.sourcesContent = map.sources.map((_, at) => followed.sourcesContent?.[at] ?? null)
  const contents = encodeContents(map.sourcesContent)
  const digest = hashOf(map.mappings, JSON.stringify([map.sources, map.names, map.ignoreList]), ...contents)
  return {
    code,
    map,
    end: end && followed !== own ? endOfMappings(map.mappings) : end,
    contents,
    digest,
    inputs,
  }
}

function encode(
  { sources, names, mappings, ignoreList }: SourceMap,
  contents: Buffer[],
  path: string,
): Buffer {
  const head = `${JSON.stringify({ file: posix.basename(path), version: 3, sources, names, ignoreList }).slice(0, -1)},"mappings":"`
  const size = contents.reduce(
    (sum, { length }) => sum + length + 1,
    Buffer.byteLength(head) + mappings.length + 32,
  )
  const bytes = Buffer.allocUnsafe(size)
  let length = bytes.write(head)
  length += bytes.write(mappings, length, 'latin1')
  length += bytes.write('","sourcesContent":[', length)
  contents.forEach((each, at) => {
    if (at > 0) length += bytes.write(',', length)
    length += each.copy(bytes, length)
  })
  return bytes.subarray(0, length + bytes.write(']}', length))
}

/** `path` is the file's own in `outdir`, and `lines` its text, one stretch after another. */
export function createMapFile({ root, outdir }: Config, path: string, lines: MappedLines[]): MapFile {
  const folder = posix.dirname(`${outdir}/${path}`)
  const prepared = lines.map((each) => remember(parts, each, [folder], () => preparePart(root, folder, each)))
  const map = concatenateMaps(prepared)
  const contents = prepared.flatMap((part) => part.contents ?? [])
  return {
    map,
    digest: prepared.map(({ digest }) => digest).join(),
    inputs: prepared.flatMap(({ inputs = [] }) => inputs),
    encode: (finalPath) => encode(map, contents, finalPath),
  }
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
