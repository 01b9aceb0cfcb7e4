// Which files in `outdir` are Volt's own. Others may be anybody's, so only these are ever removed, and
// only while they still have the bytes that Volt wrote.
import { existsSync, lstatSync, readdirSync, readFileSync, rmdirSync, statSync, unlinkSync } from 'node:fs'
import { posix } from 'node:path'
import { isBusy } from '../../base/files/atomic.ts'
import { isObject } from '../../base/files/json.ts'
import { absolutePath, isInside, relativePath } from '../../base/files/paths.ts'
import { hashOf } from '../../base/hash.ts'
import { writeCacheFile } from '../../cache/folder.ts'
import type { Config } from '../../config/config.ts'
import { integrityOf } from './contents.ts'
import { isSpelledSo, listOrNothing } from './spelling.ts'

/** One build's files: for each path, its integrity, or its size in bytes where it is only a companion or a copy. */
export type Written = Record<string, string | number>

const COMPANIONS = ['.map', '.gz', '.br']

/** Builds with another manifest or other entries may share an `outdir`, and leave each other's files alone. */
function historyName({ projectDir, outdir, manifest, entries, position }: Config): string {
  const identity =
    manifest === false ? entries.map(({ name }) => name).join() + (position ? ` ${position}` : '') : manifest
  return `written-${hashOf(relativePath(projectDir, outdir), identity).slice(0, 12)}.json`
}

function readJson(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, 'utf8'))
  } catch {
    return undefined
  }
}

/** Only Volt's manifests have an integrity for each file, so one tells of its build even without the cache. */
function writtenByManifest({ outdir, manifest }: Config): Written {
  const records = manifest === false ? undefined : readJson(`${outdir}/${manifest}`)
  const written: Written = {}
  for (const record of isObject(records) ? Object.values(records) : []) {
    if (isObject(record) && typeof record.file === 'string' && typeof record.integrity === 'string')
      written[record.file] = record.integrity
  }
  return written
}

function covers(build: Written, other: Written): boolean {
  return Object.keys(other).every((path) => build[path] === other[path])
}

/** The builds that may still have files in `outdir`, the newest first. */
export function readHistory(config: Config): Written[] {
  const stored = readJson(`${config.cacheDir}/${historyName(config)}`)
  const builds = (Array.isArray(stored) ? stored.filter(isObject) : []) as Written[]
  const last = writtenByManifest(config)
  const known = builds.find((build) => covers(build, last)) ?? last
  // What the manifest names is what pages are using, even if a later build was cut short.
  return Object.keys(last).length > 0 ? [known, ...builds.filter((build) => build !== known)] : builds
}

/** The absolute paths of what another config's builds have written, or with `onlyLast` its newest. */
export function filesOf(config: Config, onlyLast = false): string[] {
  const paths = readHistory(config)
    .slice(0, onlyLast ? 1 : undefined)
    .flatMap((build) => Object.keys(build))
  const all = [
    ...paths.flatMap((path) => [path, ...(onlyLast ? [] : COMPANIONS.map((suffix) => path + suffix))]),
    config.manifest || [],
  ].flat()
  return all.map((path) => absolutePath(config.outdir, path))
}

export function writeHistory(config: Config, builds: Written[]): void {
  writeCacheFile(config.cacheDir, historyName(config), JSON.stringify(builds))
}

/** `current`, then the earlier builds. Building the same again does not push an older build out. */
export function withBuild(current: Written, earlier: Written[]): Written[] {
  return [current, ...earlier.filter((build) => !covers(current, build))]
}

function isUnchanged(file: string, mark: string | number): boolean {
  try {
    if (typeof mark === 'string') return mark === integrityOf(readFileSync(file))
    const stats = statSync(file)
    return stats.isFile() && stats.size === mark
  } catch {
    return false
  }
}

function removeEmptyFolders(outdir: string, folder: string): void {
  for (
    ;
    folder !== outdir && existsSync(folder) && readdirSync(folder).length === 0;
    folder = posix.dirname(folder)
  )
    removeUnlessBusy(folder)
}

/** Says whether it could. A file that another program has open is left for a later build. */
function removeUnlessBusy(path: string): boolean {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false })
    if (stats?.isDirectory()) rmdirSync(path)
    else if (stats) unlinkSync(path)
    return true
  } catch (error) {
    if (isBusy(error)) return false
    // Another build has just removed it.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return true
    throw error
  }
}

/** Gives the files that could not be removed yet. */
export function removeBuilds(
  { outdir }: Config,
  stale: Written[],
  kept: Written[],
  isSource: (file: string) => boolean,
): Written {
  const isKept = (path: string): boolean => kept.some((build) => path in build)
  const keptInAnyCase = new Set(
    stale.length > 0 ? kept.flatMap((build) => Object.keys(build)).map((path) => path.toLowerCase()) : [],
  )
  const stuck: Written = {}
  const listings = new Map<string, Set<string>>()
  for (const [path, mark] of stale.flatMap((build) => Object.entries(build))) {
    const file = absolutePath(outdir, path)
    if (isKept(path) || !isInside(outdir, file) || !isUnchanged(file, mark) || isSource(file)) continue
    if (keptInAnyCase.has(path.toLowerCase()) && !isSpelledSo(outdir, path)) continue
    if (!removeUnlessBusy(file)) stuck[path] = mark
    const folder = posix.dirname(file)
    if (!listings.has(folder)) listings.set(folder, new Set(listOrNothing(folder)))
    for (const suffix of COMPANIONS)
      if (listings.get(folder)!.has(posix.basename(file) + suffix) && !isKept(path + suffix))
        removeUnlessBusy(file + suffix)
  }
  for (const folder of listings.keys()) removeEmptyFolders(outdir, folder)
  return stuck
}

/** Removes all but `kept`, for a project whose config asks for that. */
export function emptyFolder(
  outdir: string,
  kept: Set<string>,
  isSource: (file: string) => boolean,
  prefix = '',
): void {
  for (const entry of readdirSync(`${outdir}/${prefix}`, { withFileTypes: true })) {
    const path = prefix + entry.name
    if (entry.name === '.git' || kept.has(path) || isSource(`${outdir}/${path}`)) continue
    if (entry.isDirectory()) emptyFolder(outdir, kept, isSource, `${path}/`)
    if (!entry.isDirectory() || readdirSync(`${outdir}/${path}`).length === 0)
      removeUnlessBusy(`${outdir}/${path}`)
  }
}
