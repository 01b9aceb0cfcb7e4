// Puts a build on the disk so that the last good one stays usable whatever happens: every file is
// written under a temporary name first, then all are renamed, those that lead to others last.
import {
  copyFileSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { posix } from 'node:path'
import { fail, messageOf, VoltError } from '../../base/diagnostics/diagnostic.ts'
import { removeLeftovers, replaceFile, temporaryFor } from '../../base/files/atomic.ts'
import { toPosix } from '../../base/files/paths.ts'
import type { FileCache } from '../../cache/files.ts'
import type { Config } from '../../config/config.ts'
import type { Contents } from './contents.ts'
import {
  emptyFolder,
  filesOf,
  readHistory,
  removeBuilds,
  withBuild,
  writeHistory,
  type Written,
} from './history.ts'
import { respell } from './spelling.ts'

export interface FileToWrite {
  path: string
  /** The bytes, or the file to copy. */
  contents: Contents | { copyOf: string }
  /** Its integrity, where the manifest has one. */
  integrity?: string
}

interface Surroundings {
  /** Whether the build has read a file. */
  isRead(file: string): boolean
  isCopy: FileCache['isCopy']
  startedAt: number
  /** The configs that are built with this one, whose files it leaves alone. */
  others: Config[]
}

const ADVICE: Record<string, string | undefined> = {
  ENOSPC: 'The disk is full. Free some space and build again.',
  EDQUOT: 'The disk quota is used up. Free some space and build again.',
  EACCES: 'Check who may write there, or choose another "outdir".',
  EPERM: 'Check who may write there, or choose another "outdir".',
  EROFS: 'The file system is read-only. Choose another "outdir".',
  ENOTDIR: 'A file is where a folder has to be. Move it, or choose another "outdir".',
  EEXIST: 'A file is where a folder has to be. Move it, or choose another "outdir".',
  EISDIR: 'A folder is where this file has to be. Move it, or choose another "outdir".',
}

function sizeOf({ contents }: FileToWrite): number {
  return 'copyOf' in contents ? statSync(contents.copyOf).size : contents.size
}

function realPathOf(file: string): string {
  try {
    return toPosix(realpathSync(file))
  } catch {
    return file
  }
}

/** Whether the file has to be written. Throws if that would destroy a source. */
function differs(
  file: string,
  wanted: FileToWrite,
  isSource: (file: string) => boolean,
  { isCopy }: Surroundings,
): boolean {
  const stats = statSync(file, { throwIfNoEntry: false })
  if (!stats) return true
  if (stats.isDirectory()) throw Object.assign(new Error('it is a folder'), { code: 'EISDIR' })
  const { contents } = wanted
  const hasSameBytes = (): boolean => {
    if ('copyOf' in contents) return isCopy(contents.copyOf, file)
    return contents.file ? isCopy(contents.file, file) : readFileSync(file).equals(contents.bytes())
  }
  if (stats.size === sizeOf(wanted) && hasSameBytes()) return false
  if (isSource(file)) {
    fail('overwrites-source', 'The build would overwrite this file, which is one of its sources', {
      file,
      notes: ['Set "outdir" to a folder that holds no sources.'],
    })
  }
  return true
}

function isFileNewerThan(path: string, time: number): boolean {
  const stats = lstatSync(path)
  return !stats.isDirectory() && stats.ctimeMs > time
}

function stage({ contents }: FileToWrite, temporary: string): void {
  if ('copyOf' in contents) copyFileSync(contents.copyOf, temporary)
  else writeFileSync(temporary, contents.bytes())
}

/** `files` are in the order in which they may appear; the manifest is the last. */
export function writeOutput(config: Config, files: FileToWrite[], surroundings: Surroundings): void {
  const { outdir } = config
  const { isRead, startedAt, others } = surroundings
  const isSource = (file: string): boolean => isRead(file) || isRead(realPathOf(file))
  const justWritten = new Set(
    others.flatMap((other) => (other.position < config.position ? filesOf(other, true) : [])),
  )
  const theirs = new Set(others.flatMap((other) => filesOf(other)))
  const isNotOurs = (file: string): boolean => theirs.has(file) || isSource(file)
  const staged = new Map<string, string>()
  const folders = new Set<string>()
  let file = outdir
  try {
    mkdirSync(outdir, { recursive: true })
    respell(
      outdir,
      files.map(({ path }) => path),
    )
    const current: Written = Object.fromEntries(
      files.map((each) => [each.path, each.integrity ?? sizeOf(each)]),
    )
    const builds = withBuild(current, readHistory(config))
    for (const wanted of files) {
      if (!differs((file = `${outdir}/${wanted.path}`), wanted, isSource, surroundings)) continue
      if (justWritten.has(file)) {
        const notes = ['Give each its own "outdir", or other names with "entry", "fileNames" or "manifest".']
        if (/\.css(?:\.map)?$/.test(file))
          notes.unshift(
            'Only esm splits styles. With css: { split: false }, all formats share one stylesheet.',
          )
        fail('output-clash', 'Two outputs of the config would write this file, with different contents', {
          file,
          notes,
        })
      }
      staged.set(file, temporaryFor(file))
      if (folders.size < folders.add(posix.dirname(file)).size)
        mkdirSync(posix.dirname(file), { recursive: true })
      stage(wanted, staged.get(file)!)
    }
    // Noted before they appear, so that the next build knows them even if this one is killed.
    const needsHistory =
      config.cache ||
      !config.integrity ||
      others.length > 0 ||
      config.keep > 1 ||
      files.some(
        ({ path, integrity }) => !integrity && path !== config.manifest && !/\.(?:map|gz|br)$/.test(path),
      )
    if (needsHistory && staged.size > 0) writeHistory(config, builds)
    for (const [target, temporary] of staged) replaceFile(temporary, (file = target))
    staged.clear()

    file = outdir
    const kept = builds.slice(0, config.keep)
    const stuck = removeBuilds(config, builds.slice(config.keep), kept, isNotOurs)
    // What a plugin has written there during this build is part of it.
    const stays = (path: string): boolean => isNotOurs(path) || isFileNewerThan(path, startedAt)
    if (config.emptyOutdir) emptyFolder(outdir, new Set(kept.flatMap((build) => Object.keys(build))), stays)
    if (needsHistory) writeHistory(config, Object.keys(stuck).length > 0 ? [...kept, stuck] : kept)
    for (const folder of new Set(files.map(({ path }) => posix.dirname(path))))
      removeLeftovers(`${outdir}/${folder}`)
  } catch (error) {
    for (const temporary of staged.values())
      if (statSync(posix.dirname(temporary), { throwIfNoEntry: false })?.isDirectory())
        rmSync(temporary, { force: true })
    if (error instanceof VoltError) throw error
    const advice = ADVICE[(error as NodeJS.ErrnoException).code ?? '']
    fail('write-failed', `Cannot write the output: ${messageOf(error).replace(/, \w+ '.*/s, '')}`, {
      file,
      notes: advice ? [advice] : undefined,
    })
  }
}
