// From a path as it was written to the file that it means: extensions, TypeScript twins, folders.
import { absolutePath } from '../base/files/paths.ts'
import { childOf, nameOf, parentOf, type FileTree } from './file-tree.ts'
import { mainPathsOf } from './main-fields.ts'
import type { Manifests } from './manifests.ts'

export interface Disk {
  tree: FileTree
  manifests: Manifests
}

/** What differs between scripts, `require` and stylesheets. */
export interface Rules {
  extensions: string[]
  mainFields: string[]
  conditions: string[]
}

/** TypeScript has imports name the file that it would emit. */
export const TYPESCRIPT_TWINS: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.jsx'],
  '.jsx': ['.tsx'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
}

const PLAIN_RELATIVE = /^\.(?:\/[^./\\][^/\\]*)+$/

/** A trailing slash stays where the specifier can only mean a folder. */
export function joinPath(folder: string, specifier: string): string {
  if (PLAIN_RELATIVE.test(specifier)) return childOf(folder, specifier.slice(2))
  const path = absolutePath(folder, specifier)
  return /(?:^|\/)\.{0,2}$/.test(specifier) ? childOf(path, '') : path
}

export function probePath(disk: Disk, path: string, rules: Rules): string | undefined {
  if (path.endsWith('/')) return probeFolder(disk, absolutePath(path), rules)
  const file = probeFile(disk, path, rules)
  if (file) return file
  return disk.tree.kindOf(path) === 'folder' ? probeFolder(disk, path, rules) : undefined
}

function probeFolder(disk: Disk, folder: string, rules: Rules): string | undefined {
  const manifest = disk.tree.list(folder).has('package.json') && disk.manifests.at(folder)
  const read = (path: string): string | undefined => {
    const file = probeFile(disk, path, rules)
    return file && disk.tree.read(file)
  }
  const isRequire = !rules.conditions.includes('import')
  for (const path of manifest ? mainPathsOf(manifest, rules.mainFields, isRequire, read) : []) {
    const file = probeFile(disk, path, rules) ?? probeFile(disk, childOf(path, 'index'), rules)
    if (file) return file
  }
  return probeFile(disk, childOf(folder, 'index'), rules)
}

export function probeFile({ tree }: Disk, path: string, { extensions }: Rules): string | undefined {
  const folder = parentOf(path)
  if (folder === undefined) return undefined
  const listing = tree.list(folder)
  const name = nameOf(path)
  const fileNamed = (candidate: string): string | undefined => {
    const entry = listing.get(candidate)
    if (entry === undefined || entry === 'folder') return undefined
    const file = childOf(folder, candidate)
    return entry === 'file' || tree.kindOf(file) === 'file' ? file : undefined
  }
  const withExtension = (stem: string, choices: string[]): string | undefined => {
    for (const extension of choices) {
      const file = fileNamed(stem + extension) ?? fileNamed(stem + extension.toUpperCase())
      if (file) return file
    }
    return undefined
  }
  const found = fileNamed(name) ?? withExtension(name, extensions)
  if (found) return found
  const dot = name.lastIndexOf('.')
  const twins = dot > 0 ? TYPESCRIPT_TWINS[name.slice(dot)] : undefined
  if (twins) return withExtension(name.slice(0, dot), twins) ?? otherUnicodeForm()
  return otherUnicodeForm()

  // macOS tools save "é" in a name as two characters, and editors type it as one.
  function otherUnicodeForm(): string | undefined {
    const other = [name.normalize('NFC'), name.normalize('NFD')].find((form) => form !== name)
    return other && (fileNamed(other) ?? withExtension(other, extensions))
  }
}
