import { readdirSync, realpathSync, statSync } from 'node:fs'
import type { Config } from '../../config/config.ts'

/** The files of `publicDir`, as their sources by their paths in `outdir`. Links are followed, but not in circles. */
export function listPublicFiles({ publicDir, outdir, cacheDir, copiesPublicDir }: Config): {
  files: Map<string, string>
  folders: string[]
} {
  const files = new Map<string, string>()
  const folders = publicDir === undefined ? [] : [publicDir]
  function list(folder: string, prefix: string, ancestors: string[]): void {
    const real = realpathSync(folder)
    if (ancestors.includes(real) || folder === outdir || folder === cacheDir) return
    folders.push(folder)
    for (const name of readdirSync(folder).sort()) {
      const stats = statSync(`${folder}/${name}`, { throwIfNoEntry: false })
      if (stats?.isDirectory()) list(`${folder}/${name}`, `${prefix}${name}/`, [...ancestors, real])
      else if (stats?.isFile()) files.set(prefix + name, `${folder}/${name}`)
    }
  }
  if (
    copiesPublicDir &&
    publicDir !== undefined &&
    statSync(publicDir, { throwIfNoEntry: false })?.isDirectory()
  )
    list(publicDir, '', [])
  return { files, folders }
}
