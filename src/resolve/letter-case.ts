// An import whose letter case differs from its file's. Where the disk ignores case, as on macOS and Windows, it
// works with a warning. Elsewhere it is an error, as it is for Node.
import { existsSync } from 'node:fs'
import { isInPackage } from '../base/files/paths.ts'
import { childOf, nameOf, parentOf } from './file-tree.ts'
import { type Disk, probePath, type Rules } from './probe.ts'
import type { Resolution } from './resolution.ts'

/** The file that a disk which ignores case finds for a path that no listing has. */
export function findInOtherCase(disk: Disk, path: string, rules: Rules): string | undefined {
  const folder = parentOf(path)
  if (folder === undefined) return undefined
  const name = nameOf(path)
  for (const other of disk.tree.list(folder).keys()) {
    const [start, ending] = [other.slice(0, name.length), other.slice(name.length)]
    if (start === name || start.toLowerCase() !== name.toLowerCase() || !existsSync(path + ending)) continue
    const file = probePath(disk, childOf(folder, start), rules)
    if (file) return file
  }
  return undefined
}

/** `path` is what `specifier` came to, in the case in which it is written. */
export function noteOtherCase(
  specifier: string,
  path: string,
  folder: string,
  resolution: Resolution,
): Resolution {
  const found = resolution.id.slice(0, path.length)
  if (found === path || found.toLowerCase() !== path.toLowerCase() || isInPackage(`${folder}/`))
    return resolution
  // The folders before those that the import names are not its fault.
  const count = specifier.split('/').filter((name) => !/^\.{0,2}$/.test(name)).length
  const [wrong, right] = [path, found].map((each) => each.split('/').slice(-count))
  const at = wrong.findLastIndex((name, index) => name !== right[index])
  if (at === -1 || /^[a-z]:$/i.test(wrong[at])) return resolution
  const message = `The import has "${wrong[at]}" where the disk has "${right[at]}"`
  return {
    ...resolution,
    warning: {
      code: 'letter-case',
      message,
      notes: ['It will not be found on Linux, where letter case counts. Spell it as the disk does.'],
    },
  }
}
