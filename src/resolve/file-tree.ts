// All that resolution learns of the disk passes through here. Each folder is listed once, so probing
// costs no system call, letter case counts on every platform, and the cache can be told what was seen.
import { readdirSync, statSync } from 'node:fs'
import { fail } from '../base/diagnostics/diagnostic.ts'
import { memoryFile, memoryFilesUnder } from '../base/files/memory.ts'
import { isInPackage } from '../base/files/paths.ts'
import { realPath } from '../base/files/real-path.ts'
import { readTextIfPresent } from '../base/files/text.ts'

export type EntryKind = 'file' | 'folder'
export type Listing = Map<string, EntryKind | 'link'>

export interface FileTree {
  /** Empty where there is no such folder. */
  list(folder: string): Listing
  kindOf(path: string): EntryKind | undefined
  /** Of a file or folder that exists. */
  realPath(path: string): string
  read(file: string): string | undefined
  lookups(): string[]
  /** The files that were read and the folders that were listed, outside packages. */
  ownFiles: string[]
  ownFolders: string[]
}

export function parentOf(path: string): string | undefined {
  const at = path.lastIndexOf('/')
  if (at === path.length - 1 || at === -1) return undefined
  // Above a network share there are only other shares.
  if (path[1] === '/' && path.indexOf('/', 2) === at) return undefined
  // The root keeps its slash: "/" or "C:/".
  return path.slice(0, at === path.indexOf('/') ? at + 1 : at)
}

export function childOf(folder: string, name: string): string {
  return folder.endsWith('/') ? folder + name : `${folder}/${name}`
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1)
}

export function createFileTree(): FileTree {
  const listings = new Map<string, Listing>()
  const realFolders = new Map<string, string>()
  const touched = new Set<string>()
  const ownFiles: string[] = []
  const ownFolders: string[] = []

  function list(folder: string): Listing {
    let listing = listings.get(folder)
    if (!listing) {
      // Most folders have no node_modules, and a failed system call costs an exception.
      listing = folder.endsWith('/node_modules') && isKnownMissing(folder) ? new Map() : readListing(folder)
      listings.set(folder, listing)
      if (listing.size > 0 && !isInPackage(`${folder}/`)) ownFolders.push(folder)
    }
    return listing
  }

  function isKnownMissing(path: string): boolean {
    return listings.get(parentOf(path)!)?.has(nameOf(path)) === false
  }

  function entryOf(path: string): EntryKind | 'link' | undefined {
    const folder = parentOf(path)
    return folder === undefined ? 'folder' : list(folder).get(nameOf(path))
  }

  return {
    list,
    kindOf(path) {
      const entry = entryOf(path)
      if (entry !== 'link') return entry
      touched.add(path)
      return kindOfTarget(path)
    },
    realPath(path) {
      if (memoryFile(path) || memoryFilesUnder(path).length > 0) return path
      const folder = parentOf(path)
      if (folder === undefined || list(folder).get(nameOf(path)) !== 'file') {
        touched.add(path)
        return realPath(path)
      }
      let real = realFolders.get(folder)
      if (!real) realFolders.set(folder, (real = realPath(folder)))
      return real === folder ? path : childOf(real, nameOf(path))
    },
    read(file) {
      touched.add(file)
      const text = isKnownMissing(file) ? undefined : readTextIfPresent(file)
      if (text !== undefined && !isInPackage(file)) ownFiles.push(file)
      return text
    },
    ownFiles,
    ownFolders,
    lookups: () => [...new Set([...listings.keys(), ...touched])],
  }
}

function readListing(folder: string): Listing {
  const listing: Listing = new Map()
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      listing.set(entry.name, entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : 'link')
    }
  } catch (error) {
    // A folder that is missing or closed to us holds nothing that can be imported.
    refuseLoop(folder, error)
  }
  for (const path of memoryFilesUnder(folder))
    listing.set(path.split('/')[0], path.includes('/') ? 'folder' : 'file')
  return listing
}

function kindOfTarget(link: string): EntryKind | undefined {
  try {
    const stats = statSync(link)
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : undefined
  } catch (error) {
    refuseLoop(link, error)
    return undefined
  }
}

function refuseLoop(path: string, error: unknown): void {
  if ((error as NodeJS.ErrnoException).code !== 'ELOOP') return
  fail('symlink-loop', 'This path goes through a symbolic link that leads back to itself', {
    file: path,
    notes: ['Remove the link, or point it at a real file or folder.'],
  })
}
