// Sources that the API is given in memory. They lie over the disk for one call, and other calls never see them.
import { AsyncLocalStorage } from 'node:async_hooks'
import { isInside, relativePath } from './paths.ts'

/** Contents by absolute path. */
export type MemoryFiles = Map<string, Buffer>

const current = new AsyncLocalStorage<MemoryFiles>()

export function withMemoryFiles<Result>(files: MemoryFiles, work: () => Result): Result {
  return current.run(files, work)
}

export function memoryFile(path: string): Buffer | undefined {
  return current.getStore()?.get(path)
}

/** The paths, relative to a folder, of the files in memory that lie under it. */
export function memoryFilesUnder(folder: string): string[] {
  const files = current.getStore()
  if (!files) return []
  return [...files.keys()]
    .filter((path) => path !== folder && isInside(folder, path))
    .map((path) => relativePath(folder, path))
}
