// With `preserveModules`, each file's path follows that of its module.
import { posix } from 'node:path'
import { isFileId, isInPackage, isInside, relativePath, withoutQuery } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import type { Chunk } from './link/chunk.ts'
import type { Program } from './link/link.ts'
import { stemOf } from './render/symbol-names.ts'

const roots = new WeakMap<Program, string>()

function commonFolderOf({ chunks }: Program, fallback: string): string {
  const files = chunks
    .flatMap(({ preserved }) => preserved?.id ?? [])
    .filter((id) => isFileId(id) && !isInPackage(id))
  let folder = files.length > 0 ? posix.dirname(withoutQuery(files[0])) : fallback
  while (folder !== posix.dirname(folder) && !files.every((file) => isInside(folder, file)))
    folder = posix.dirname(folder)
  return folder
}

/** Without an extension. npm leaves a folder called node_modules out of a package, so bundled ones go into `vendor`. */
export function preservedName(
  { modulesRoot, root }: Config,
  program: Program,
  { preserved, entry, onlyDefines }: Partial<Chunk>,
): string {
  const { id } = preserved!
  const file = withoutQuery(id)
  const withoutExtension = (path: string): string => path.replace(/\.[cm]?[jt]sx?$/, '')
  // An entry has the name of its file, unless the config gives it another.
  if (entry && !file.replace(/\.[^./]*$/, '').endsWith(`/${entry.entryName}`)) return entry.entryName!
  if (!roots.has(program)) roots.set(program, commonFolderOf(program, root))
  const folder = modulesRoot !== undefined && isInside(modulesRoot, file) ? modulesRoot : roots.get(program)!
  const path = !isFileId(id)
    ? `virtual/${stemOf(id)}`
    : isInPackage(id)
      ? file.replace(/^.*\/node_modules\//, 'vendor/')
      : relativePath(folder, file)
  return withoutExtension(path) + (onlyDefines ? '.definition' : '') + (file === id ? '' : '.part')
}
