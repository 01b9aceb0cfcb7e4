// Tells whether files and folders are as they were, without reading them.
import { readdirSync, realpathSync } from 'node:fs'
import { isInside, relativePath } from '../base/files/paths.ts'
import { isFolderStamp, isSameStamp, stampsOf } from '../base/files/stamps.ts'
import { hashOf } from '../base/hash.ts'
import type { Config } from '../config/config.ts'

export interface DiskState {
  paths: string[]
  stamps: Float64Array
  /** By index in `paths`. A folder's stamp also changes when an editor saves by renaming, so its listing has the last word. */
  listings: Record<number, string>
}

function listingOf({ outdir, cacheDir }: Config, folder: string): string {
  try {
    // The folders on the way to the output appear with the first build, and change nothing.
    const outputs = [outdir, cacheDir]
      .filter((output) => isInside(folder, output))
      .map((output) => relativePath(folder, output).split('/')[0])
    const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !outputs.includes(name))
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

/** Of files, folders and paths at which there is nothing. */
export function takeDiskState(config: Config, paths: string[]): DiskState {
  const stamps = stampsOf(paths)
  const listings: DiskState['listings'] = {}
  paths.forEach((path, index) => {
    // Nobody edits a package, and there are hundreds of their folders.
    if (isFolderStamp(stamps, index) && !path.includes('/node_modules/'))
      listings[index] = listingOf(config, path)
  })
  return { paths, stamps, listings }
}

/** A path that is not as it was. `now` are the stamps that the paths have now. */
export function findChangedPath(
  config: Config,
  { paths, stamps, listings }: DiskState,
  now: Float64Array = stampsOf(paths),
): string | undefined {
  return paths.find(
    (path, index) =>
      !isSameStamp(stamps, index, now, index) &&
      (listings[index] === undefined || listings[index] !== listingOf(config, path)),
  )
}
