// Lets a build in which nothing has changed end before it starts. The record lists every file and folder
// that the last build looked at or wrote, with its stamp. If any differs, the build runs, helped by the other caches.
import { readFileSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import { portableId, relativePath } from '../base/files/paths.ts'
import { changedSince, STAMP_SIZE, stampsOf } from '../base/files/stamps.ts'
import { hashOf } from '../base/hash.ts'
import type { Config } from '../config/config.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { Source, WatchedGlob } from '../pipeline/source.ts'
import { type DiskState, findChangedPath, takeDiskState } from './disk-state.ts'
import { trimCache, writeCacheFile } from './folder.ts'
import { expandGlob } from './globs.ts'
import { configDigest, voltDigest } from './keys.ts'

/** What a build depended on, as it stood before anything was written. */
export interface Inputs extends DiskState {
  globs: [WatchedGlob, digest: string][]
  /** Modules that have to be loaded again to tell whether they changed, such as a stylesheet with Tailwind. */
  unsure: [id: string, digest: string][]
}

function digestOf({ code, loader, map, style, emitted, warnings, sideEffects }: Source): string {
  return hashOf(JSON.stringify([code, loader, map, style, emitted, warnings, sideEffects]))
}

export async function recordNameOf(config: Config): Promise<string | undefined> {
  const digest = config.cache ? configDigest(config, []) : undefined
  return digest && `build-${hashOf(await voltDigest(), digest, config.projectDir).slice(0, 16)}.record`
}

export interface Read {
  files: string[]
  /** What was looked at without being a source: folders, package.json, files that are not there. */
  lookups: string[]
  globs: WatchedGlob[]
  unsure: Source[]
}

function joinStamps(parts: Float64Array[]): Float64Array {
  const joined = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0))
  parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0)
  return joined
}

/**
 * Nothing if any of them changed while the build was reading, after `startedAt`. Folders are looked at
 * before this returns its promise, so the caller may then write to the cache.
 */
export async function takeInputs(
  config: Config,
  read: Read,
  fileStamps: Promise<Float64Array>,
  startedAt: number,
): Promise<Inputs | undefined> {
  const { files, lookups, unsure } = read
  const looked = takeDiskState(config, lookups)
  const listings = Object.fromEntries(
    Object.entries(looked.listings).map(([index, listing]) => [files.length + Number(index), listing]),
  )
  const checkedByLoading = new Set(unsure.flatMap(({ watchGlobs }) => watchGlobs))
  const globs: Inputs['globs'] = []
  let matched: string[] = []
  for (const glob of new Map(
    read.globs.filter((each) => !checkedByLoading.has(each)).map((each) => [JSON.stringify(each), each]),
  ).values()) {
    const matches = await expandGlob(config, glob)
    matched = matched.concat(matches)
    globs.push([glob, hashOf(matches.join('\0'))])
  }
  const stamps = joinStamps([await fileStamps, looked.stamps, stampsOf(matched)])
  if (changedSince(stamps, startedAt)) return undefined
  return {
    paths: files.concat(lookups, matched),
    stamps,
    listings,
    globs,
    unsure: unsure.map((source) => [source.id, digestOf(source)]),
  }
}

export function writeRecord(
  config: Config,
  name: string,
  inputs: Inputs,
  /** The files that it wrote, and those that it read only then. */
  outputs: string[],
  result: unknown,
): void {
  const { paths, stamps, ...rest } = inputs
  const text = Buffer.from([JSON.stringify({ ...rest, result })].concat(paths, outputs).join('\0'))
  const body = Buffer.from(joinStamps([stamps, stampsOf(outputs)]).buffer)
  const header = Buffer.from(Uint32Array.of(crc32(text, crc32(body)), paths.length + outputs.length).buffer)
  writeCacheFile(config.cacheDir, name, [header, body, text])
  trimCache(config.cacheDir)
}

function readRecord(file: string): (Inputs & { result: unknown }) | undefined {
  try {
    const bytes = readFileSync(file)
    if (bytes.readUInt32LE(0) !== crc32(bytes.subarray(8))) return undefined
    const textAt = 8 + bytes.readUInt32LE(4) * STAMP_SIZE * 8
    const paths = bytes.toString('utf8', textAt).split('\0')
    return {
      ...JSON.parse(paths.shift()!),
      paths,
      stamps: new Float64Array(new Uint8Array(bytes.subarray(8, textAt)).buffer),
    }
  } catch {
    return undefined
  }
}

/** The result that was recorded and the paths that it depends on, if all is as it was. */
export async function replayRecord(
  pipeline: Pipeline,
  name: string,
): Promise<{ result: unknown; paths: string[] } | undefined> {
  const record = readRecord(`${pipeline.config.cacheDir}/${name}`)
  const change = record ? await findChange(pipeline, record) : 'there is no record of one'
  pipeline.profile?.count('the whole build', change)
  return change ? undefined : record
}

async function findChange(pipeline: Pipeline, record: Inputs): Promise<string | undefined> {
  const { config } = pipeline
  const stamps = stampsOf(record.paths)
  const changed = findChangedPath(config, record, stamps)
  if (changed) {
    // No hook of this build writes files, so these hold for all of it.
    ;(await pipeline.caches).files.useStamps(record.paths, stamps)
    return `${relativePath(config.projectDir, changed)} changed`
  }
  for (const [glob, digest] of record.globs)
    if (hashOf((await expandGlob(config, glob)).join('\0')) !== digest) return 'the matches of a glob changed'
  const sources = await Promise.allSettled(record.unsure.map(([id]) => pipeline.preload(id)))
  const other = record.unsure.find(([, digest], at) => {
    const source = sources[at]
    return source.status === 'rejected' || digestOf(source.value) !== digest
  })
  return other && `${portableId(config.projectDir, other[0])} comes out differently`
}
