// On a disk that ignores case, `logo.svg` leads to the `Logo.svg` of an earlier build. A server on Linux would not find it.
import { existsSync, readdirSync, renameSync } from 'node:fs'

interface Listing {
  names: Set<string>
  byLowerCase: Map<string, string>
}

function listingOf(folder: string): Listing {
  const names = listOrNothing(folder)
  return { names: new Set(names), byLowerCase: new Map(names.map((name) => [name.toLowerCase(), name])) }
}

/** Gives the files and folders in `outdir` the letter case of the paths that are about to be written. */
export function respell(outdir: string, paths: string[]): void {
  const listings = new Map<string, Listing>()
  const seen = new Set<string>()
  for (const path of paths) {
    let folder = outdir
    for (const name of path.split('/')) {
      const wanted = `${folder}/${name}`
      if (!listings.has(folder)) listings.set(folder, listingOf(folder))
      const { names, byLowerCase } = listings.get(folder)!
      if (seen.size < seen.add(wanted).size && !names.has(name)) {
        const other = byLowerCase.get(name.toLowerCase())
        if (other && existsSync(wanted)) rename(`${folder}/${other}`, wanted)
      }
      folder = wanted
    }
  }
}

/** In two steps, since some disks take a change of case alone for no change. */
function rename(from: string, to: string): void {
  const between = `${to}.renaming`
  renameSync(from, between)
  renameSync(between, to)
}

export function listOrNothing(folder: string): string[] {
  try {
    return readdirSync(folder)
  } catch {
    return []
  }
}

/** Whether the disk has a path in exactly this letter case. */
export function isSpelledSo(outdir: string, path: string): boolean {
  return path
    .split('/')
    .every((name, at, names) => listOrNothing([outdir, ...names.slice(0, at)].join('/')).includes(name))
}
