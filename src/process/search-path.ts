// Where programs are looked for.
import { accessSync, constants } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { statOf } from '../base/files/stamps.ts'
import { IS_WINDOWS } from './shell.ts'

export function pathFolders(env: NodeJS.ProcessEnv = process.env): string[] {
  return (env.PATH ?? '').split(delimiter).filter(Boolean)
}

/** Those of the folder and of all above it, where a workspace's root is. */
export function binFoldersOf(folder: string): string[] {
  const parent = dirname(folder)
  return [join(folder, 'node_modules/.bin'), ...(parent === folder ? [] : binFoldersOf(parent))]
}

function isProgram(file: string): boolean {
  if (!statOf(file)?.isFile()) return false
  try {
    accessSync(file, constants.X_OK)
    return true
  } catch {
    return false
  }
}

export function findProgram(name: string, folders: string[]): string | undefined {
  const names = IS_WINDOWS ? ['.exe', '.cmd', '.bat'].map((extension) => name + extension) : [name]
  return folders.flatMap((folder) => names.map((each) => join(folder, each))).find(isProgram)
}

/** A copy of the environment with another PATH. Windows has that variable under any spelling. */
export function withPath(folders: string[], env: NodeJS.ProcessEnv = process.env): NodeJS.ProcessEnv {
  const others = Object.entries(env).filter(
    ([name]) => name !== 'PATH' && !(IS_WINDOWS && /^path$/i.test(name)),
  )
  return { ...Object.fromEntries(others), PATH: [...new Set(folders)].join(delimiter) }
}
