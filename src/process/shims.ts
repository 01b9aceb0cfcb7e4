// Programs that stand in for others on a child's PATH: `node` where there is none, and `vite`, `npm` and the
// like in scripts. They lie in the user's cache, and lead back to this Volt.
import {
  chmodSync,
  copyFileSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { temporaryFor, writeAtomically } from '../base/files/atomic.ts'
import { statOf } from '../base/files/stamps.ts'
import { readTextIfPresent } from '../base/files/text.ts'
import { userCacheDir } from '../base/files/user-cache.ts'
import { hashOf } from '../base/hash.ts'
import { findProgram, pathFolders } from './search-path.ts'
import { IS_WINDOWS, quoteForSh } from './shell.ts'

/** Its entry lies in a file system of the runtime's own. */
export const IS_EXECUTABLE: boolean = /\/\$bunfs\/|[/\\](?:~|%7E)BUN[/\\]/.test(import.meta.url)

/** Plugins are given another `execPath`. */
export const RUNTIME: string = process.execPath
const VOLT = IS_EXECUTABLE ? [RUNTIME] : [RUNTIME, process.argv[1]]

/** The commands that Volt answers for in a script. */
export const ALIASES = ['vite', 'npm', 'npx', 'pnpm', 'yarn'] as const
export type Alias = (typeof ALIASES)[number]

const FOLDER_NAME = /^volt-shims-/
const folders = new Map<string, string>()

/** Where there is no home to write to, as in many containers, it lasts as long as this process. */
function folderFor(kind: string, fill: (folder: string) => void): string {
  if (folders.has(kind)) return folders.get(kind)!
  const name = `volt-shims-${kind}-`
  let folder = join(userCacheDir(), name + hashOf(...VOLT).slice(0, 12))
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    fill(folder)
  } catch {
    folder = mkdtempSync(join(tmpdir(), name))
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }))
    fill(folder)
  }
  folders.set(kind, folder)
  return folder
}

function leadsToRuntime(file: string): boolean {
  const [own, runtime] = [statOf(file), statOf(RUNTIME)]
  if (!own) return false
  return IS_WINDOWS
    ? own.size === runtime?.size && own.mtimeMs >= runtime.mtimeMs
    : readlinkSync(file) === RUNTIME
}

/** Windows lets few users make a symbolic link, and a hard one cannot lead to another drive. */
function linkToRuntime(file: string): void {
  if (leadsToRuntime(file)) return
  const temporary = temporaryFor(file)
  if (!IS_WINDOWS) symlinkSync(RUNTIME, temporary)
  else {
    try {
      linkSync(RUNTIME, temporary)
    } catch {
      copyFileSync(RUNTIME, temporary)
    }
  }
  renameSync(temporary, file)
}

/** The runtime that Volt itself runs on, as a program called `node`. Under that name the executable acts as Node. */
export function ownNode(): string {
  if (!IS_EXECUTABLE) return RUNTIME
  const name = IS_WINDOWS ? 'node.exe' : 'node'
  return join(
    folderFor('node', (folder) => linkToRuntime(join(folder, name))),
    name,
  )
}

/** PATH without the shims that an outer Volt has put there. */
export function realPathFolders(): string[] {
  return pathFolders().filter((folder) => !FOLDER_NAME.test(basename(folder)))
}

export function realNode(): string | undefined {
  return findProgram('node', realPathFolders())
}

/** The folder to put on PATH so that there is a `node`, unless there is a real one. */
export function nodeFolders(): string[] {
  return realNode() ? [] : [dirname(ownNode())]
}

function writeScript(file: string, text: string): void {
  if (readTextIfPresent(file) !== text) writeAtomically(file, text)
  chmodSync(file, 0o755)
}

/** Holds `volt`, each alias, and `script-shell`, by which another package manager's scripts get them too. */
export function commandFolder(): string {
  return folderFor('commands', (folder) => {
    for (const name of ['volt', ...ALIASES]) {
      const words = name === 'volt' ? VOLT : [...VOLT, '--as', name]
      writeScript(join(folder, name), `#!/bin/sh\nexec ${words.map(quoteForSh).join(' ')} "$@"\n`)
      if (IS_WINDOWS)
        writeScript(
          join(folder, `${name}.cmd`),
          `@${words.map((word) => `"${word.replaceAll('%', '%%')}"`).join(' ')} %*\r\n`,
        )
    }
    writeScript(
      join(folder, 'script-shell'),
      `#!/bin/sh\nPATH=${quoteForSh(folder)}:$PATH exec /bin/sh "$@"\n`,
    )
  })
}
