// Lets a build in which nothing has changed end before it starts. The record lists every file and folder
// that the last build looked at or wrote, with its stamp. If any differs, the build runs, helped by the other caches.
import { readdirSync, readFileSync, realpathSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import type { Config } from '../config/config.ts'
import { hashOf } from '../files/hash.ts'
import { isInside } from '../files/paths.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { Source, WatchedGlob } from '../pipeline/source.ts'
import { trimCache, writeCacheFile } from './folder.ts'
import { expandGlob } from './globs.ts'
import { configDigest, voltDigest } from './keys.ts'
import { changedSince, hasStamp, putStamp, STAMP_SIZE, statOf } from './stamps.ts'

/** What a build depended on, as it stood before anything was written. */
export interface Inputs {
  paths: string[]
  stamps: Float64Array
  /** By index in `paths`. A folder's stamp also changes when something comes and goes, so its listing has the last word. */
  listings: Record<number, string>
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

function listingOf({ outdir, cacheDir }: Config, folder: string): string {
  try {
    // The folders on the way to the output appear with the first build, and change nothing.
    const isOutput = (name: string): boolean =>
      isInside(`${folder}/${name}`, outdir) || isInside(`${folder}/${name}`, cacheDir)
    const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !isOutput(name))
    return hashOf(
      realpathSync(folder),
      entries
        .map((entry) => `${entry.name}/${entry.isFile()}${entry.isDirectory()}`)
        .sort()
        .join(),
    )
  } catch {
    return 'unreadable'
  }
}

/** Nothing if any of them changed while the build was reading, after `startedAt`. */
export async function takeInputs(
  config: Config,
  { files, unsure, ...read }: { files: string[]; globs: WatchedGlob[]; unsure: Source[] },
  startedAt: number,
): Promise<Inputs | undefined> {
  const all = new Set(files)
  const globs: Inputs['globs'] = []
  const checkedByLoading = new Set(unsure.flatMap(({ watchGlobs }) => watchGlobs))
  const watched = read.globs.filter((glob) => !checkedByLoading.has(glob))
  for (const glob of new Map(watched.map((each) => [JSON.stringify(each), each])).values()) {
    const matches = await expandGlob(config, glob)
    if (glob.contents) for (const file of matches) all.add(file)
    else if (matches.some((file) => changedSince(statOf(file), startedAt))) return undefined
    globs.push([glob, hashOf(matches.join('\0'))])
  }
  const inputs: Inputs = {
    paths: [...all],
    stamps: new Float64Array(all.size * STAMP_SIZE),
    listings: {},
    globs,
    unsure: unsure.map((source) => [source.id, digestOf(source)]),
  }
  for (let index = 0; index < inputs.paths.length; index++) {
    const stats = statOf(inputs.paths[index])
    if (changedSince(stats, startedAt)) return undefined
    putStamp(inputs.stamps, index, stats)
    if (stats?.isDirectory()) inputs.listings[index] = listingOf(config, inputs.paths[index])
  }
  return inputs
}

export function writeRecord(
  config: Config,
  name: string,
  inputs: Inputs,
  outputs: string[],
  result: unknown,
): void {
  const stamps = new Float64Array(inputs.stamps.length + outputs.length * STAMP_SIZE)
  stamps.set(inputs.stamps)
  outputs.forEach((file, index) => putStamp(stamps, inputs.paths.length + index, statOf(file)))
  const paths = [...inputs.paths, ...outputs]
  const text = Buffer.from(
    `${JSON.stringify({ listings: inputs.listings, globs: inputs.globs, unsure: inputs.unsure, result })}\0${paths.join('\0')}`,
  )
  const body = Buffer.from(stamps.buffer)
  const header = Buffer.from(Uint32Array.of(crc32(text, crc32(body)), paths.length).buffer)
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
      stamps: new Float64Array(Uint8Array.from(bytes.subarray(8, textAt)).buffer),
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
  const { config } = pipeline
  const record = readRecord(`${config.cacheDir}/${name}`)
  if (!record) return undefined
  const { paths, stamps, listings } = record
  // From the end, as missing output is the likeliest change.
  for (let index = paths.length - 1; index >= 0; index--) {
    if (hasStamp(stamps, index, statOf(paths[index]))) continue
    if (listings[index] === undefined || listings[index] !== listingOf(config, paths[index])) return undefined
  }
  for (const [glob, digest] of record.globs)
    if (hashOf((await expandGlob(config, glob)).join('\0')) !== digest) return undefined
  const sources = await Promise.allSettled(record.unsure.map(async ([id]) => pipeline.load(id)))
  const isSame = sources.every(
    (source, at) => source.status === 'fulfilled' && digestOf(source.value) === record.unsure[at][1],
  )
  return isSame ? record : undefined
}
